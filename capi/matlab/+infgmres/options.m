function list = options()
%OPTIONS The solver's options and counters.
%   infgmres.options() prints them. LIST = infgmres.options() returns a struct array with the
%   text fields name, type, default and help. A counter has no default, and cannot be set.
%
%   See also infgmres.Solver.
  fields = infgmres.internal.call('options', {});
  if nargout > 0
    list = cell2struct(fields, {'name'; 'type'; 'default'; 'help'}, 1);
  else
    fprintf('%-22s %-6s %-8s %s\n', fields{:});
  end
end
