function [values, count, thrown] = invoke(role, fun, varargin)
%INVOKE Run a user's function for the gateway, and return its error instead of throwing it.
%   COUNT is an inner solver's iterations, or 1 if a progress function says stop.
  values = [];
  count = 0;
  thrown = [];
  try
    if strcmp(role, 'progress')
      count = double(saysStop(fun, varargin{:}));
    elseif strcmp(role, 'inner') && declaredOutputs(fun) >= 2
      [values, iterations] = fun(varargin{:});
      count = ceil(double(iterations));  % bicgstab counts half steps
    else
      values = fun(varargin{:});
    end
    values = infgmres.internal.dense(values);
  catch failure;
    thrown = failure;
  end
end

function stop = saysStop(fun, step, residual)
% Asking for no output lets FUN return nothing, and still receives what it does return.
  answer = {};
  [answer{1:0}] = fun(step, residual);
  stop = ~isempty(answer) && isscalar(answer{1}) && answer{1} ~= 0;
end

function count = declaredOutputs(fun)
  try
    count = nargout(fun);
  catch
    count = -1;  % Octave cannot tell for a compiled function
  end
end
