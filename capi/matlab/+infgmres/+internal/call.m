function varargout = call(command, callbacks, varargin)
%CALL Run a command of the gateway, and raise the error or warning that it reports.
%   CALLBACKS holds the function handles that the command may reach, by slot.
  dispatch = [];
  if ~isempty(callbacks)
    dispatch = dispatcher(callbacks);
  end
  for k = 1:numel(varargin)
    if isstring(varargin{k}) && isscalar(varargin{k})
      varargin{k} = char(varargin{k});
    end
  end
  try
    [varargout, status, message, thrown] = infgmres_mex(command, dispatch, varargin{:});
  catch failure;
    if exist('infgmres_mex', 'file') ~= 3
      error('infgmres:notBuilt', ...
            'infgmres_mex is not on the path: run infgmres.build, and add its output folder');
    end
    rethrow(failure);
  end
  if ~isnumeric(thrown)
    rethrow(thrown);
  elseif strncmp(status, 'INFGMRES_WARNING_', 17)
    warning(identifier(status), '%s', message);
  elseif ~isempty(status)
    error(identifier(status), '%s', message);
  end
end

function dispatch = dispatcher(callbacks)
  dispatch = @(slot, varargin) infgmres.internal.invoke(callbacks{slot}{:}, varargin{:});
end

function id = identifier(status)
% INFGMRES_ERROR_OUT_OF_MEMORY becomes infgmres:outOfMemory.
  words = strsplit(lower(status), '_');
  for k = 4:numel(words)
    words{k}(1) = upper(words{k}(1));
  end
  id = ['infgmres:', words{3:end}];
end
