% A damped string, (K + 0.5i mu M - mu^2 M) x = b, at 200 frequencies mu.
n = 1000;
h = 1 / (n + 1);
K = spdiags(ones(n, 1) * [-1, 2, -1], -1:1, n, n) / h^2;
M = speye(n);
b = ones(n, 1);
mus = linspace(1, 12, 200);

sol = infgmres.solve({K, M}, {'1', '0.5*i*mu - mu^2'}, b, mus, 'error_tolerance', 1e-4);
X = sol(mus);                       % a column for each mu
middle = sol.select(n / 2);         % one row of x, at no cost of size n
[peak, k] = max(abs(middle(mus)));
fprintf('Peak of %.3f at mu = %.3f, from a basis of %d vectors\n', peak, mus(k), sol.rank);

A = K + (0.5i * mus(k) - mus(k)^2) * M;
miss = norm(X(:, k) - A \ b) / norm(X(:, k));
fprintf('Error there: %.1e, estimated as %.1e\n', miss, sol.errors(mus(k)));
assert(miss < 1e-3);
