function [names, values] = pairs(list)
%PAIRS Split name-value arguments, which may begin with a struct. Names come back in lower case.
  if ~isempty(list) && isstruct(list{1}) && isscalar(list{1})
    fields = [fieldnames(list{1}), struct2cell(list{1})].';
    list = [fields(:).', list(2:end)];
  end
  names = list(1:2:end);
  values = list(2:2:end);
  isText = @(name) ischar(name) || (isstring(name) && isscalar(name));
  if numel(names) ~= numel(values) || ~all(cellfun(isText, names))
    error('infgmres:argument', 'options must be pairs of a name and a value');
  end
  names = cellfun(@(name) lower(char(name)), names, 'UniformOutput', false);
end
