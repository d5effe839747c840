classdef Solution < infgmres.internal.Handle
%SOLUTION The function x(mu), cheap to evaluate at any mu.
%   [X, RESIDUAL] = SOL(MU) has a column of X for each value in MU. With several right-hand
%   sides X is rows-by-columns-by-numel(MU). RESIDUAL is columns-by-numel(MU), and a residual
%   above the tolerance raises the warning infgmres:residual. Since parentheses evaluate, keep
%   several solutions in a cell array.
%
%   Methods:    evaluate, derivative, residual, norm, errors, outputs, project, select, modes,
%               reduced, coefficients, stateSpace, spice, quadratic, save
%               and, after a solve with 'adjoint', 1: adjoint, sensitivity, gradient, rhsGradient
%   Properties: rows, columns, rank, pieces, tolerance, errorTolerance, isComplex, isOutputs
%
%   See also infgmres.solve, infgmres.loadSolution, infgmres.Solver.

  properties (Dependent, SetAccess = private)
    rows
    columns
    rank
    pieces
    tolerance
    errorTolerance
    isComplex
    isOutputs
  end

  methods
    function self = Solution(number, callbacks)
      if nargin < 2 || ~isa(number, 'uint64')
        error('infgmres:argument', 'a solution comes from a solver or from a file');
      end
      self.number = number;
      self.callbacks = callbacks;
    end

    function [x, r] = evaluate(self, mu)
    %EVALUATE [X, RESIDUAL] = SOL.evaluate(MU) is SOL(MU).
      [x, r] = self.sample('solution_evaluate', mu);
    end

    function [dx, r] = derivative(self, mu)
    %DERIVATIVE [DX, RESIDUAL] = SOL.derivative(MU) is dx/dmu, laid out as SOL(MU) is.
    %   RESIDUAL is that of A x' = b' - A' x.
      [dx, r] = self.sample('solution_derivative', mu);
    end

    function r = residual(self, mu)
    %RESIDUAL R = SOL.residual(MU) holds the relative residuals, without forming x.
      r = self.call('solution_residual', infgmres.internal.dense(mu));
    end

    function [norms, r] = norm(self, mu)
    %NORM [NORMS, RESIDUAL] = SOL.norm(MU) holds the 2-norms of the whole x, without forming it.
      [norms, r] = self.call('solution_norm', infgmres.internal.dense(mu));
    end

    function [ofX, ofOutputs] = errors(self, mu)
    %ERRORS [OFX, OFOUTPUTS] = SOL.errors(MU) holds the estimated relative errors.
    %   OFX is laid out as the residuals are, and OFOUTPUTS as the outputs' values are.
      [ofX, ofOutputs] = self.call('solution_error', infgmres.internal.dense(mu));
      if size(ofX, 1) > 1
        ofOutputs = reshape(ofOutputs, [size(ofOutputs, 1), size(ofX)]);
      end
    end

    function result = outputs(self, mu)
    %OUTPUTS Y = SOL.outputs(MU) holds the declared outputs. SOL.outputs() is their small solution.
      result = infgmres.Solution(self.call('solution_outputs'), self.callbacks);
      if nargin > 1
        result = result.evaluate(mu);
      end
    end

    function w = adjoint(self)
    %ADJOINT W = SOL.adjoint() is the solution of A(mu).' * w = c for each declared output.
      w = infgmres.Solution(self.call('solution_adjoint'), self.callbacks);
    end

    function dy = sensitivity(self, mu, name)
    %SENSITIVITY DY = SOL.sensitivity(MU, NAME) holds the outputs' derivatives in a constant.
      dy = self.call('solution_sensitivity', infgmres.internal.dense(mu), name);
      if self.columns > 1
        dy = reshape(dy, size(dy, 1), self.columns, []);
      end
    end

    function G = gradient(self, mu, weights, term, pattern)
    %GRADIENT G = SOL.gradient(MU, WEIGHTS, K, PATTERN) is a gradient in the entries of term K.
    %   It is that of the sum of WEIGHTS .* SOL.outputs(MU), at the nonzeros of PATTERN.
      pattern = sparse(double(pattern ~= 0));
      values = self.call('solution_gradient', infgmres.internal.dense(mu), ...
                         infgmres.internal.dense(weights), infgmres.internal.dense(term), pattern);
      [i, j] = find(pattern);
      G = sparse(i, j, values, size(pattern, 1), size(pattern, 2));
    end

    function G = rhsGradient(self, mu, weights, term)
    %RHSGRADIENT G = SOL.rhsGradient(MU, WEIGHTS, K) is the same in term K of the right-hand side.
      G = self.call('solution_rhs_gradient', infgmres.internal.dense(mu), ...
                    infgmres.internal.dense(weights), infgmres.internal.dense(term));
    end

    function outputs = project(self, c)
    %PROJECT OUTPUTS = SOL.project(C) is the small solution with OUTPUTS(mu) = C.' * SOL(mu).
      made = self.call('solution_project', infgmres.internal.dense(c));
      outputs = infgmres.Solution(made, self.callbacks);
    end

    function outputs = select(self, chosen)
    %SELECT OUTPUTS = SOL.select(ROWS) is the small solution that holds those rows of x.
    %   ROWS are indices or a logical mask.
      if islogical(chosen)
        chosen = find(chosen);
      end
      made = self.call('solution_select', infgmres.internal.dense(chosen));
      outputs = infgmres.Solution(made, self.callbacks);
    end

    function result = modes(self, varargin)
    %MODES M = SOL.modes() holds the poles in and near the band, by rising frequency.
    %   M has the columns pole, frequency, dampingRatio, q, residual and share, and a column of
    %   shapes for each mode. The option 'tolerance' bounds the residuals, and 'shapes', false
    %   leaves those out. 's_per_mu', such as 1i or -1i, states the time factor.
      given = infgmres.internal.named('modes', varargin, ...
                                      struct('tolerance', 0, 'shapes', true, 's_per_mu', []));
      parts = cell(1, 8);
      [parts{:}] = self.call('solution_modes', given.tolerance, ...
                             infgmres.internal.dense(given.shapes), ...
                             infgmres.internal.dense(given.s_per_mu));
      names = {'pole', 'frequency', 'dampingRatio', 'q', 'residual', 'share', 'shapes'};
      result = cell2struct([{parts{1} + 1i * parts{2}}, parts(3:end)], names, 2);
    end

    function model = reduced(self, mu)
    %REDUCED MODEL = SOL.reduced(MU) is the reduced model that serves MU, or else the most targets.
    %   x = MODEL.basis * y, where the sum of F(k) * MODEL.matrices{k} * y is that of
    %   G(i) * MODEL.loads{i}, for [F, G] = SOL.coefficients(mu). It serves the targets between
    %   MODEL.ends.
      if nargin < 2
        mu = [];
      end
      [matrices, loads, basis, ends] = self.call('solution_reduced', infgmres.internal.dense(mu));
      order = size(basis, 2);
      terms = self.call('solution_get', 'terms');
      model.matrices = mat2cell(matrices, order, repmat(order, 1, terms));
      model.loads = mat2cell(loads, order, repmat(self.columns, 1, size(loads, 2) / self.columns));
      model.basis = basis;
      model.ends = ends;
    end

    function [f, g] = coefficients(self, mu)
    %COEFFICIENTS [F, G] = SOL.coefficients(MU) holds those of A and of b, a column for each MU.
      [f, g] = self.call('solution_coefficients', infgmres.internal.dense(mu));
    end

    function [A, B, C, D] = stateSpace(self, sPerMu, varargin)
    %STATESPACE [A, B, C, D] = SOL.stateSpace(SPERMU) is a small model of the outputs.
    %   Laplace's variable is s = SPERMU * mu. The option 'tolerance' replaces errorTolerance.
      given = infgmres.internal.named('stateSpace', varargin, struct('tolerance', 0));
      [A, B, C, D] = self.call('solution_state_space', infgmres.internal.dense(sPerMu), ...
                               given.tolerance);
    end

    function spice(self, file, sPerMu, varargin)
    %SPICE SOL.spice(FILE, SPERMU) writes that model as a subcircuit.
    %   The options are 'ports', a cell array of names, 'name' and 'tolerance'.
      given = infgmres.internal.named('spice', varargin, ...
                                      struct('ports', '', 'name', '', 'tolerance', 0));
      self.call('solution_spice', infgmres.internal.expandHome(file), ...
                infgmres.internal.dense(sPerMu), given.tolerance, char(given.name), ...
                strjoin(cellstr(given.ports), ' '));
    end

    function [values, errors] = quadratic(self, Q, mu)
    %QUADRATIC [VALUES, ERRORS] = SOL.quadratic(Q, MU) is x' * Q * x and its relative error.
    %   Both have a row for each load and a column for each MU. Give all MU in one call.
      [values, errors] = self.call('solution_quadratic', sparse(double(Q)), ...
                                   infgmres.internal.dense(mu));
      if ~any(imag(values(:)))
        values = real(values);
      end
    end

    function save(self, file)
    %SAVE SOL.save(FILE) writes a file for infgmres.loadSolution and the other languages.
      self.call('solution_save', infgmres.internal.expandHome(file));
    end

    function varargout = subsref(self, index)
      if ~strcmp(index(1).type, '()')
        [varargout{1:nargout}] = builtin('subsref', self, index);
        return
      end
      if numel(index(1).subs) ~= 1
        error('infgmres:argument', 'a solution takes one argument, the values of mu');
      end
      [varargout{1:max(nargout, 1)}] = self.evaluate(index(1).subs{1});
      if numel(index) > 1
        varargout = {subsref(varargout{1}, index(2:end))};
      end
    end

    function self = subsasgn(self, index, value)
      if strcmp(index(1).type, '()')
        refuseArray();
      end
      self = builtin('subsasgn', self, index, value);
    end

    function self = horzcat(self, varargin)
      if nargin > 1
        refuseArray();
      end
    end

    function self = vertcat(self, varargin)
      self = horzcat(self, varargin{:});
    end

    function saved = saveobj(self)
    %SAVEOBJ What MATLAB puts in a MAT-file, or sends to a worker of parfor.
      file = tempname();
      self.save(file);
      cleanup = onCleanup(@() delete(file));
      stream = fopen(file, 'r');
      saved.bytes = fread(stream, Inf, '*uint8');
      fclose(stream);
      saved.functions = self.callbacks(cellfun(@numel, self.callbacks) == 3);
    end

    function value = get.rows(self)
      value = self.call('solution_get', 'rows');
    end

    function value = get.columns(self)
      value = self.call('solution_get', 'columns');
    end

    function value = get.rank(self)
      value = self.call('solution_get', 'rank');
    end

    function value = get.tolerance(self)
      value = self.call('solution_get', 'tolerance');
    end

    function value = get.errorTolerance(self)
      value = self.call('solution_get', 'error_tolerance');
    end

    function value = get.pieces(self)
      value = self.call('solution_get', 'pieces');
    end

    function value = get.isComplex(self)
      value = self.call('solution_get', 'complex') ~= 0;
    end

    function value = get.isOutputs(self)
      value = self.call('solution_get', 'outputs') ~= 0;
    end
  end

  methods (Static)
    function self = loadobj(saved)
    %LOADOBJ The solution that saveobj packed.
      if ~isstruct(saved) || ~isfield(saved, 'bytes')
        self = saved;  % from release 1.0, which stored nothing
        return
      end
      problem = infgmres.Problem(1);
      for k = 1:numel(saved.functions)
        [role, fun, name] = saved.functions{k}{:};
        if strcmp(role, 'value')
          problem.define(name, fun);
        else
          problem.defineFunction(name, fun);
        end
      end
      file = tempname();
      stream = fopen(file, 'w');
      cleanup = onCleanup(@() delete(file));
      fwrite(stream, saved.bytes);
      fclose(stream);
      self = infgmres.loadSolution(file, problem);
    end
  end

  methods (Hidden)
    function [x, r] = sample(self, command, mu)
      [x, r] = self.call(command, infgmres.internal.dense(mu));
      if size(r, 1) > 1
        x = reshape(x, [size(x, 1), size(r)]);
      end
    end
  end
end

function refuseArray()
  error('infgmres:argument', ['solutions form no array, since sols(k) would evaluate at k: ', ...
                              'use a cell array, as in sols{k} = sol']);
end
