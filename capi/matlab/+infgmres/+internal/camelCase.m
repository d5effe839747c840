function name = camelCase(name)
%CAMELCASE OUT_OF_MEMORY becomes outOfMemory.
  name = lower(name);
  starts = find(name(1:end - 1) == '_') + 1;
  name(starts) = upper(name(starts));
  name(name == '_') = [];
end
