function [K, M, b, mus, A] = sample_problem()
% A(mu) = K - mu^2 M. Neither matrix is symmetric, so that a transposition shows.
  n = 60;
  K = spdiags(ones(n, 1) * [-1.3, 3, -0.7], -1:1, n, n);
  M = spdiags([linspace(1, 2, n).', 0.1 * ones(n, 1)], [0, 2], n, n);
  b = cos((1:n).' .^ 2);
  mus = linspace(0.1, 0.5, 7);
  A = @(mu) K - mu^2 * M;
end
