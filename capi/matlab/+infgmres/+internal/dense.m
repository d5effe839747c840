function value = dense(value)
%DENSE Numbers of any class as a full double array. The gateway refuses whatever else passes.
  if isnumeric(value) || islogical(value)
    value = full(double(value));
  end
end
