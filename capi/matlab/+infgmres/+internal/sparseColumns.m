function value = sparseColumns(value)
%SPARSECOLUMNS Numbers of any class as a sparse double matrix. The gateway refuses all else.
  if isnumeric(value) || islogical(value)
    value = sparse(double(value(:, :)));
  end
end
