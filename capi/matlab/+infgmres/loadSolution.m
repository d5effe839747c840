function sol = loadSolution(file, problem)
%LOADSOLUTION Read a solution that was saved from any language.
%   SOL = infgmres.loadSolution(FILE)
%   SOL = infgmres.loadSolution(FILE, PROBLEM) takes the functions that the coefficients call from
%   PROBLEM, of any size, which defines them.
%
%   See also infgmres.Solution.
  narginchk(1, 2);
  file = infgmres.internal.expandHome(file);
  if nargin < 2
    sol = infgmres.Solution(infgmres.internal.call('solution_load', {}, file), {});
  elseif isa(problem, 'infgmres.Problem')
    sol = infgmres.Solution(problem.call('solution_load_with_functions', file), problem.callbacks);
  else
    error('infgmres:argument', 'the functions must come from an infgmres.Problem');
  end
end
