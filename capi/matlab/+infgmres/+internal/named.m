function settings = named(caller, list, settings)
%NAMED Put name-value arguments into the struct of their defaults, and refuse any others.
  [names, values] = infgmres.internal.pairs(list);
  for k = 1:numel(names)
    if ~isfield(settings, names{k})
      error('infgmres:argument', '%s takes %s, not %s', caller, ...
            strjoin(fieldnames(settings).', ', '), names{k});
    end
    settings.(names{k}) = values{k};
  end
end
