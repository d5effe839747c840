function family = loadFamily(file, problem)
%LOADFAMILY Read a family that was saved from any language.
%   FAMILY = infgmres.loadFamily(FILE)
%   FAMILY = infgmres.loadFamily(FILE, PROBLEM) takes the functions that the coefficients call from
%   PROBLEM, of any size, which defines them.
%
%   See also infgmres.Family.
  narginchk(1, 2);
  file = infgmres.internal.expandHome(file);
  if nargin < 2
    family = infgmres.Family(infgmres.internal.call('family_load', {}, file), {});
  elseif isa(problem, 'infgmres.Problem')
    family = infgmres.Family(problem.call('family_load_with_functions', file), problem.callbacks);
  else
    error('infgmres:argument', 'the functions must come from an infgmres.Problem');
  end
end
