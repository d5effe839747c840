classdef Family < infgmres.internal.Handle
%FAMILY The function x(mu) for all values of some parameters.
%   It comes from infgmres.solve(..., 'parameters', struct('k', [0.5, 2])).
%
%   Methods: at, parameters, rank, save
%
%   See also infgmres.solve, infgmres.loadFamily, infgmres.Solution.

  methods
    function self = Family(number, callbacks)
      if nargin < 2 || ~isa(number, 'uint64')
        error('infgmres:argument', 'a family comes from a solver or from a file');
      end
      self.number = number;
      self.callbacks = callbacks;
    end

    function sol = at(self, varargin)
    %AT SOL = FAMILY.at(NAME, VALUE, ...) or FAMILY.at(STRUCT) is the solution for one design.
      [names, values] = infgmres.internal.byName(varargin, 1);
      sol = infgmres.Solution(self.call('family_at', names, values), self.callbacks);
    end

    function ranges = parameters(self)
    %PARAMETERS RANGES = FAMILY.parameters() is a struct with the range of each.
      ranges = struct();
      for k = 1:self.call('family_get', 'parameters')
        [name, ends] = self.call('family_parameter', k);
        ranges.(name) = ends;
      end
    end

    function value = rank(self)
    %RANK The number of vectors in the basis.
      value = self.call('family_get', 'rank');
    end

    function save(self, file)
    %SAVE FAMILY.save(FILE) writes a file for infgmres.loadFamily and the other languages.
      self.call('family_save', infgmres.internal.expandHome(file));
    end
  end
end
