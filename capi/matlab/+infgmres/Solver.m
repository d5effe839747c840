classdef Solver < infgmres.internal.Handle
%SOLVER A run of infinite GMRES that can be inspected and resumed.
%   SOLVER = infgmres.Solver(PROBLEM, NAME, VALUE, ...) works on PROBLEM as it is now, with
%   the options of the method set.
%
%   Methods: set, get, setTargets, addTargets, setInterval, addInterval, setOutputs, solve,
%            solveFamily, iterate, solution, define, replaceTerm, history, poles,
%            convergenceFactor
%
%   See also infgmres.solve, infgmres.options, infgmres.Problem, infgmres.Solution.

  properties (Hidden, Transient)
    problemSlots = 0  % the inner solver and the progress function take the next two
  end

  methods
    function self = Solver(problem, varargin)
      if nargin < 1 || ~isa(problem, 'infgmres.Problem')
        error('infgmres:argument', 'a solver is made from an infgmres.Problem');
      end
      self.number = problem.call('solver_create');
      self.callbacks = problem.callbacks;
      self.problemSlots = numel(self.callbacks);
      self.set(varargin{:});
    end

    function set(self, varargin)
    %SET SOLVER.set(NAME, VALUE, ...) or SOLVER.set(STRUCT) sets options.
    %   infgmres.options lists them. In addition:
    %     'center'    may be complex.
    %     'inner'     may be a function handle x = inner(rhs, sigma, tolerance) that solves
    %                 A(sigma) x = rhs to that relative residual. A function that declares a
    %                 second output returns its iteration count there.
    %     'progress'  is a function handle progress(step, residual), called after each step.
    %                 It stops the run by returning true. [] removes it.
      [names, values] = infgmres.internal.pairs(varargin);
      [~, order] = sort(strcmp(names, 'center_imag'));  % after 'center', which resets it
      for k = order
        self.setOne(names{k}, infgmres.internal.dense(values{k}));
      end
    end

    function value = get(self, name)
    %GET VALUE = SOLVER.get(NAME) reads an option or a counter, such as 'steps'.
    %   SOLVER.get() returns a struct of them all.
      if nargin < 2
        value = struct();
        for option = infgmres.options().'
          value.(option.name) = self.get(option.name);
        end
      elseif strcmpi(name, 'center')
        value = self.call('solver_get', 'center') + 1i * self.call('solver_get', 'center_imag');
      else
        value = self.call('solver_get', lower(name));
      end
    end

    function setTargets(self, mu)
    %SETTARGETS SOLVER.setTargets(MU) replaces all targets and intervals by the values MU.
      self.call('solver_set_targets', infgmres.internal.dense(mu));
    end

    function addTargets(self, mu)
    %ADDTARGETS SOLVER.addTargets(MU) adds values at which solve meets the tolerance.
      self.call('solver_add_targets', infgmres.internal.dense(mu));
    end

    function setInterval(self, ends)
    %SETINTERVAL SOLVER.setInterval([A, B]) replaces all targets and intervals by that segment.
      self.call('solver_set_interval', infgmres.internal.dense(ends));
    end

    function addInterval(self, ends)
    %ADDINTERVAL SOLVER.addInterval([A, B]) adds a segment on which solve meets the tolerance.
      self.call('solver_add_interval', infgmres.internal.dense(ends));
    end

    function setOutputs(self, c)
    %SETOUTPUTS SOLVER.setOutputs(C) declares the outputs C.' * x, and [] removes them.
    %   Each then meets error_tolerance by itself.
      self.call('solver_set_outputs', infgmres.internal.sparseColumns(c));
    end

    function define(self, name, value)
    %DEFINE SOLVER.define(NAME, VALUE) gives a constant a new value. The ordering is kept.
      self.call('solver_define', name, infgmres.internal.dense(value));
    end

    function replaceTerm(self, term, C)
    %REPLACETERM SOLVER.replaceTerm(K, C) gives term K a new matrix.
    %   The same pattern keeps its ordering.
      self.call('solver_replace_term', infgmres.internal.dense(term), sparse(double(C)));
    end

    function sol = solve(self)
    %SOLVE Run until every target meets the tolerance, or warn and say why one does not.
    %   SOL = SOLVER.solve() also returns the solution.
      self.call('solver_solve');
      if nargout > 0
        sol = self.solution();
      end
    end

    function family = solveFamily(self, varargin)
    %SOLVEFAMILY FAMILY = SOLVER.solveFamily(NAME, [LO, HI], ...) solves for ranges of constants.
    %   They may also come as a struct.
      [names, ranges] = infgmres.internal.byName(varargin, 2);
      family = infgmres.Family(self.call('solver_solve_family', names, ranges), ...
                               self.callbacks(1:self.problemSlots));
    end

    function iterate(self, steps)
    %ITERATE SOLVER.iterate(STEPS) takes that many more steps at the current center.
      self.call('solver_iterate', infgmres.internal.dense(steps));
    end

    function sol = solution(self)
    %SOLUTION SOL = SOLVER.solution() is a snapshot, which further steps do not change.
      sol = infgmres.Solution(self.call('solver_solution'), self.callbacks(1:self.problemSlots));
    end

    function values = history(self, name)
    %HISTORY VALUES = SOLVER.history(NAME) is a column with one value a step.
    %   SOLVER.history() returns a struct with a field for every name.
      if nargin > 1
        values = self.call('solver_history', name);
        return
      end
      values = struct();
      for field = {'residual', 'outer_residual', 'inner_allowed', 'inner_reached', ...
                   'inner_tolerance', 'inner_iterations', 'inner_solver', 'step_kind', ...
                   'center', 'center_imag'}
        values.(field{1}) = self.history(field{1});
      end
    end

    function [mu, errors] = poles(self)
    %POLES [MU, ERRORS] = SOLVER.poles() estimates the poles of x(mu), best converged first.
    %   Trust those whose error is small.
      [mu, errors] = self.call('solver_poles');
    end

    function factor = convergenceFactor(self, mu, outliers)
    %CONVERGENCEFACTOR The predicted reduction of the gmres residual per step, at each MU.
    %   SOLVER.convergenceFactor(MU, OUTLIERS) leaves out that many of the largest Ritz values.
      if nargin < 3
        outliers = 0;
      end
      factor = self.call('solver_convergence_factor', infgmres.internal.dense(mu), ...
                         infgmres.internal.dense(outliers));
      factor = reshape(factor, size(mu));
    end
  end

  methods (Hidden)
    function setOne(self, name, value)
      self.checkAlive();
      isFunction = isa(value, 'function_handle');
      if strcmp(name, 'progress')
        if ~isFunction && ~isempty(value)
          error('infgmres:option', 'the value of ''progress'' must be a function handle or []');
        end
        self.setCallback('progress', self.problemSlots + 2, value);
      elseif strcmp(name, 'inner') && isFunction
        self.setCallback('inner', self.problemSlots + 1, value);
      elseif strcmp(name, 'center') && isnumeric(value) && isscalar(value) && isfinite(value)
        self.call('solver_set', 'center', real(value));
        self.call('solver_set', 'center_imag', imag(value));
      else
        self.call('solver_set', name, value);
        if strcmp(name, 'inner')
          self.setCallback('inner', self.problemSlots + 1, []);
        end
      end
    end

    function setCallback(self, role, slot, fun)
      self.call(['solver_set_', role], slot * ~isempty(fun));
      self.callbacks{slot} = {role, fun};
    end
  end
end
