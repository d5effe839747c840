function [names, numbers] = byName(list, count)
%BYNAME The names of parameters with spaces between, and a column of COUNT numbers for each.
%   LIST holds pairs of a name and its numbers, or one struct.
  if isscalar(list) && isstruct(list{1}) && isscalar(list{1})
    list = reshape([fieldnames(list{1}), struct2cell(list{1})].', 1, []);
  end
  [~, values] = infgmres.internal.pairs(list);
  if ~all(cellfun(@(value) isnumeric(value) && numel(value) == count, values))
    error('infgmres:argument', 'each parameter needs a name and %d numbers', count);
  end
  names = strjoin(cellfun(@char, list(1:2:end), 'UniformOutput', false), ' ');
  numbers = zeros(count, numel(values));
  for k = 1:numel(values)
    numbers(:, k) = values{k}(:);
  end
end
