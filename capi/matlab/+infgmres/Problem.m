classdef Problem < infgmres.internal.Handle
%PROBLEM The system A(mu) x = b(mu), with A(mu) = f_1(mu) C_1 + ... + f_K(mu) C_K.
%   PROBLEM = infgmres.Problem(N) has N unknowns and no terms yet. It copies what it is given.
%   A coefficient is text such as '-mu^2', a function handle of mu, or an infgmres.table.
%
%   Methods:    addTerm, setRhs, addRhsTerm, setBlackBox, define, defineFunction, coefficients,
%               residual
%   Properties: rows, columns (of b), terms, isComplex
%
%   See also infgmres.solve, infgmres.Solver.

  properties (Dependent, SetAccess = private)
    rows
    columns
    terms
    isComplex
  end

  properties (Hidden, Transient)
    unnamed = 0
  end

  methods
    function self = Problem(n)
      narginchk(1, 1);
      self.number = infgmres.internal.call('problem_create', {}, infgmres.internal.dense(n));
    end

    function addTerm(self, C, coefficient, form)
    %ADDTERM Add coefficient(mu) * C to A(mu).
    %   PROBLEM.addTerm(C, '-mu^2') takes a sparse or full matrix, or a function handle y = C(x).
    %   PROBLEM.addTerm(C, COEFFICIENT, FORM) with FORM 'symmetric' or 'hermitian' takes one
    %   triangle of such a matrix. FORM 'complex' declares that a function handle is complex.
      narginchk(3, 4);
      if nargin < 4
        form = '';
      end
      coefficient = self.expression(coefficient);
      if isa(C, 'function_handle')
        self.call('problem_add_operator', coefficient, self.nextSlot(), form);
        self.callbacks{end + 1} = {'term', C};
        return
      end
      if (isnumeric(C) || islogical(C)) && ismatrix(C)
        C = sparse(double(C));
      end
      self.call('problem_add_term', coefficient, C, form);
    end

    function setRhs(self, b)
    %SETRHS Replace the right-hand side. PROBLEM.setRhs(B) takes one or more columns.
      self.call('problem_set_rhs', infgmres.internal.sparseColumns(b));
    end

    function addRhsTerm(self, b, coefficient)
    %ADDRHSTERM PROBLEM.addRhsTerm(B, COEFFICIENT) adds coefficient(mu) * B to the right-hand side.
      self.call('problem_add_rhs_term', self.expression(coefficient), ...
                infgmres.internal.sparseColumns(b));
    end

    function setBlackBox(self, A, b, columns)
    %SETBLACKBOX Add what function handles assemble, in place of an earlier black box.
    %   PROBLEM.setBlackBox(A) adds the matrix A(mu). Its pattern may change with mu.
    %   PROBLEM.setBlackBox(A, B, COLUMNS) also adds B(mu) to the right-hand side. It has one
    %   column unless COLUMNS says otherwise. A may be [].
      narginchk(2, 4);
      if nargin < 3
        b = [];
      end
      if nargin < 4
        columns = 1;
      end
      given = {A, b};
      given = given(~cellfun(@isempty, given));
      if isempty(given) || ~all(cellfun(@(part) isa(part, 'function_handle'), given))
        error('infgmres:argument', 'a black box is a function handle A(mu), b(mu), or both');
      end
      columns = infgmres.internal.dense(columns) * ~isempty(b);
      self.call('problem_set_black_box', columns, self.nextSlot());
      n = self.rows;
      self.callbacks{end + 1} = {'assembly', @(mu) infgmres.internal.assemble(A, b, n, mu)};
    end

    function define(self, name, meaning)
    %DEFINE Let later coefficients use a name.
    %   PROBLEM.define(NAME, MEANING) takes a number, a function handle of one number, or an
    %   infgmres.table.
      narginchk(3, 3);
      dense = @infgmres.internal.dense;
      if isa(meaning, 'function_handle')
        self.call('problem_define_value_function', name, self.nextSlot());
        self.callbacks{end + 1} = {'value', meaning, name};
      elseif isscalar(meaning) && isfield(meaning, 'holdends')
        self.call('problem_define_table', name, dense(meaning.points), dense(meaning.values), ...
                  meaning.interpolation, dense(meaning.holdends));
      else
        self.call('problem_define_constant', name, dense(meaning));
      end
    end

    function defineFunction(self, name, taylor)
    %DEFINEFUNCTION Let later coefficients call a function that has a Taylor series.
    %   PROBLEM.defineFunction(NAME, TAYLOR), where TAYLOR(z, scale, order) returns the order + 1
    %   Taylor coefficients of f(z + scale * t) in t, the constant one first.
      if ~isa(taylor, 'function_handle')
        error('infgmres:argument', 'a function is defined by a function handle');
      end
      self.call('problem_define_function', name, self.nextSlot());
      self.callbacks{end + 1} = {'function', taylor, name};
    end

    function f = coefficients(self, mu)
    %COEFFICIENTS F = PROBLEM.coefficients(MU) has F(k, j) = f_k(MU(j)).
      f = self.call('problem_coefficients', infgmres.internal.dense(mu));
    end

    function r = residual(self, mu, x)
    %RESIDUAL R = PROBLEM.residual(MU, X) holds the true relative residuals of any X.
    %   X is laid out as a solution returns it, and R is columns-by-numel(MU).
      r = self.call('problem_residual', infgmres.internal.dense(mu), infgmres.internal.dense(x));
    end

    function value = get.rows(self)
      value = self.call('problem_get', 'rows');
    end

    function value = get.columns(self)
      value = self.call('problem_get', 'columns');
    end

    function value = get.terms(self)
      value = self.call('problem_get', 'terms');
    end

    function value = get.isComplex(self)
      value = self.call('problem_get', 'complex') ~= 0;
    end
  end

  methods (Hidden)
    function coefficient = expression(self, coefficient)
      self.checkAlive();
      if isa(coefficient, 'function_handle') || isstruct(coefficient)
        name = sprintf('coefficient%d', self.unnamed + 1);
        self.define(name, coefficient);
        self.unnamed = self.unnamed + 1;
        coefficient = [name, '(mu)'];
      end
    end
  end
end
