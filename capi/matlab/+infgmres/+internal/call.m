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
    warning(identifier(status), '%s', infgmres.internal.inOwnWords(message));
  elseif ~isempty(status)
    error(identifier(status), '%s', infgmres.internal.inOwnWords(message));
  end
end

function dispatch = dispatcher(callbacks)
  dispatch = @(slot, varargin) infgmres.internal.invoke(callbacks{slot}{1:2}, varargin{:});
end

function id = identifier(status)
  id = ['infgmres:', infgmres.internal.camelCase(regexprep(status, '^INFGMRES_[A-Z]+_', ''))];
end
