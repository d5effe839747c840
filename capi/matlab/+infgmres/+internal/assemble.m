function parts = assemble(A, b, n, mu)
%ASSEMBLE {A(mu), b(mu)} of a black box, as the gateway takes them. A part that it lacks is [].
  parts = {[], []};
  try
    if ~isempty(A)
      parts{1} = sparse(checked(A(mu), 'A', n, n));
    end
    if ~isempty(b)
      loads = b(mu);
      parts{2} = full(checked(loads, 'b', n, max(size(loads, 2), 1)));
    end
  catch failure;
    message = sprintf('at mu = %s, the black box failed: %s', num2str(mu, 15), failure.message);
    rethrow(struct('message', message, 'identifier', failure.identifier, 'stack', failure.stack));
  end
end

function values = checked(values, name, rows, columns)
  if ~(isnumeric(values) || islogical(values)) || ~isequal(size(values), [rows, columns])
    error('infgmres:callback', '%s must be a %d-by-%d matrix, but is a %s of size %s', name, ...
          rows, columns, class(values), mat2str(size(values)));
  end
  values = double(values);
end
