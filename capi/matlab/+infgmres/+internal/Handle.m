classdef Handle < handle
%HANDLE An object of the library, which is freed with the last variable that refers to it.

  % Members are hidden, not private: after `clear functions`, Octave denies a live object access
  % to its own private members.
  properties (Hidden, Transient)
    number = []     % the gateway's name for the object
    callbacks = {}  % {role, function handle} for each slot, and then a function's name
  end

  methods
    function delete(self)
    %DELETE Free the object now.
      if ~isempty(self.number)
        infgmres.internal.call('release', {}, self.number);
        self.number = [];
        self.callbacks = {};
      end
    end
  end

  methods (Hidden)
    function varargout = call(self, command, varargin)
      self.checkAlive();
      varargout = cell(1, nargout);
      [varargout{:}] = infgmres.internal.call(command, self.callbacks, self.number, varargin{:});
    end

    function slot = nextSlot(self)
      self.checkAlive();
      slot = numel(self.callbacks) + 1;
    end

    function checkAlive(self)
    % MATLAB refuses to read a deleted object, with an error of its own.
      try
        numel(self.number);
      catch
        error('infgmres:staleHandle', 'the object was deleted');
      end
    end
  end
end
