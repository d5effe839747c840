function made = table(points, values, varargin)
%TABLE A function that is known at real points, to use as a coefficient or to define by name.
%   infgmres.table(POINTS, VALUES) is linear between the points, and an error outside them.
%   infgmres.table(..., NAME, VALUE) takes:
%     'interpolation'  'linear', 'loglog' or 'pchip'
%     'holdEnds'       true continues the first and the last value
%
%   See also infgmres.Problem.
  narginchk(2, Inf);
  made = struct('points', {points}, 'values', {values}, 'interpolation', 'linear', ...
                'holdends', false);
  [names, settings] = infgmres.internal.pairs(varargin);
  for k = 1:numel(names)
    if ~any(strcmp(names{k}, {'interpolation', 'holdends'}))
      error('infgmres:option', 'infgmres.table has no option ''%s''', names{k});
    end
    made.(names{k}) = settings{k};
  end
end
