function [sol, solver] = solve(varargin)
%SOLVE Solve A(mu) x = b for many mu, with A(mu) = f_1(mu) C_1 + ... + f_K(mu) C_K.
%   SOL = infgmres.solve(TERMS, COEFFICIENTS, B, MUS) returns a function that meets the
%   tolerance at every value in MUS. TERMS is a cell array of the C_k: sparse or full matrices,
%   or function handles y = C(x) of real ones. COEFFICIENTS holds the f_k: text in mu, function
%   handles of mu, or tables from infgmres.table.
%
%   SOL = infgmres.solve(A, B, MUS) takes a black box: the function handle A(mu) returns the
%   whole matrix. In both forms, B may be a function handle of mu.
%
%   infgmres.solve(..., NAME, VALUE) sets the options of infgmres.Solver's method set, such as
%   'tolerance' (1e-8). With 'interval', [LO, HI] the tolerance holds on that whole segment,
%   and MUS may be []. 'define', STRUCT names numbers, functions and tables for the text.
%   'outputs', C declares the outputs C.' * x, each of which then meets 'error_tolerance'.
%   'parameters', STRUCT gives constants a range [LO, HI] each. SOL is then an infgmres.Family.
%
%   [SOL, SOLVER] = infgmres.solve(...) also returns the solver, to inspect or resume.
%
%   Example:
%     sol = infgmres.solve({K, M}, {'1', '-mu^2'}, b, mus);
%     X = sol(mus);
%
%   See also infgmres.Solution, infgmres.Solver, infgmres.Problem, infgmres.options.
  if nargin > 0 && isa(varargin{1}, 'function_handle')
    narginchk(3, Inf);
    [sol, solver] = sweep(varargin{1}, {}, {}, varargin{2:end});
  else
    narginchk(4, Inf);
    [sol, solver] = sweep([], varargin{:});
  end
end

function [sol, solver] = sweep(A, terms, coefficients, b, mus, varargin)
  if isstring(coefficients)
    coefficients = cellstr(coefficients);
  end
  if ~iscell(terms) || ~iscell(coefficients) || numel(terms) ~= numel(coefficients)
    error('infgmres:argument', 'the terms and coefficients must be cell arrays of one length');
  end
  [names, values] = infgmres.internal.pairs(varargin);
  isOption = ~ismember(names, {'interval', 'define', 'outputs', 'parameters'});
  settings = [names(isOption); values(isOption)];

  someB = b;
  if isa(b, 'function_handle')
    someB = b(firstTarget(mus, values(strcmp(names, 'interval'))));
  end
  problem = infgmres.Problem(unknowns(terms, someB));
  for k = find(strcmp(names, 'define'))
    defineAll(problem, values{k});
  end
  ranges = values(strcmp(names, 'parameters'));
  if ~isempty(ranges)
    [parameters, ends] = infgmres.internal.byName(ranges, 2);
    parameters = strsplit(parameters);
    for k = 1:size(ends, 2)
      problem.define(parameters{k}, ends(1, k));
    end
  end
  for k = 1:numel(terms)
    problem.addTerm(terms{k}, coefficients{k});
  end
  if isa(b, 'function_handle')
    problem.setBlackBox(A, b, size(someB, 2));
  else
    problem.setRhs(b);
    if ~isempty(A)
      problem.setBlackBox(A);
    end
  end
  solver = infgmres.Solver(problem, settings{:});
  for k = find(strcmp(names, 'outputs'))
    solver.setOutputs(values{k});
  end
  if ~isempty(mus)
    solver.setTargets(mus);
  end
  for k = find(strcmp(names, 'interval'))
    solver.addInterval(values{k});
  end
  if isempty(ranges)
    sol = solver.solve();
  else
    sol = solver.solveFamily(ranges{:});
  end
end

function mu = firstTarget(mus, intervals)
  given = [{mus}, intervals];
  given = given(cellfun(@(points) isnumeric(points) && ~isempty(points), given));
  if isempty(given)
    error('infgmres:argument', 'solve needs values of mu or an interval');
  end
  mu = double(given{1}(1));
end

function defineAll(problem, meanings)
  if ~isstruct(meanings) || ~isscalar(meanings)
    error('infgmres:option', 'the value of ''define'' must be a struct, with a field a name');
  end
  for name = fieldnames(meanings).'
    problem.define(name{1}, meanings.(name{1}));
  end
end

function n = unknowns(terms, b)
% A matrix decides if there is one, so that a row vector b gets the blame.
  candidates = [reshape(terms(cellfun(@isnumeric, terms)), 1, []), {b}];
  n = size(candidates{1}, 1);
end
