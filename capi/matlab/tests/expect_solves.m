function expect_solves(X, A, b, mus)
% Checks X by Octave's own arithmetic: the residual, and the distance from a direct solve.
  assert(numel(X), numel(b) * numel(mus));
  X = reshape(X, [size(b), numel(mus)]);
  for k = 1:numel(mus)
    matrix = A(mus(k));
    % The library estimates residuals from a sketch, which is exact at these sizes.
    assert(all(vecnorm(b - matrix * X(:, :, k)) <= 1.01e-8 * vecnorm(b)));
    assert(norm(X(:, :, k) - matrix \ b) <= 1e-6 * norm(matrix \ b));
  end
end
