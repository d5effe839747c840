function test_modes()
  run_cases({@modes_match_polyeig, @reduced_matrices, @models_and_forms});
end

function modes_match_polyeig()
  n = 80;
  K = spdiags(ones(n, 1) * [-1, 2, -1], -1:1, n, n) * (n + 1)^2;
  C = sparse(7, 7, 40, n, n);
  sol = infgmres.solve({K, C, speye(n)}, {'1', '1i*mu', '-mu^2'}, sin((1:n).' .^ 2), ...
                       linspace(1, 20, 100));
  modes = sol.modes();
  exact = polyeig(full(K), 1i * full(C), -eye(n));
  exact = sort(exact(real(exact) > 1 & real(exact) < 20));
  inside = modes.frequency < 20;
  assert(modes.pole(inside), exact, -1e-7);
  assert(modes.dampingRatio(inside), imag(exact) ./ abs(exact), -1e-4);
  assert(modes.q, 0.5 ./ modes.dampingRatio, -1e-12);
  assert(all(modes.residual <= 1e-4 & modes.share >= 0));
  p = modes.pole(2);
  x = modes.shapes(:, 2);
  assert(abs(norm(x) - 1) < 1e-10 && norm((K + 1i * p * C) * x - p^2 * x) < 1e-5 * abs(p)^2);
  reversed = sol.modes('s_per_mu', -1i);
  assert(reversed.dampingRatio, -modes.dampingRatio, -1e-12);
  without = sol.modes('shapes', false, 'tolerance', 1e-3);
  assert(isempty(without.shapes));
  expect_error(@() sol.modes('tolerance', -1), 'infgmres:argument', 'tolerance is -1');
  expect_error(@() sol.modes('shape', 1), 'infgmres:argument', 'shape');
end

function reduced_matrices()
  [K, M, b, mus, A] = sample_problem();
  loads = [b, b .^ 2];
  sol = infgmres.solve({K, M}, {'1', '-mu^2'}, loads, mus, 'direct', 'never');
  [f, g] = sol.coefficients(mus(3));
  for model = {sol.reduced(), sol.reduced(mus(3))}
    m = model{1};
    y = (f(1) * m.matrices{1} + f(2) * m.matrices{2}) \ (g * m.loads{1});
    assert(m.basis * y, A(mus(3)) \ loads, 1e-6);
    assert(m.ends, mus([1, end]));
  end
  expect_error(@() sol.reduced(mus), 'infgmres:argument', 'one number');
end

function models_and_forms()
  n = 20;
  G = spdiags(ones(n, 1) * [-1, 2, -1], -1:1, n, n);
  b = full(sparse([3, 12], 1:2, 1, n, 2));
  sol = infgmres.solve({G, speye(n)}, {'1', '1i*mu'}, b, logspace(-2, 0, 40));
  x = (G + 0.1i * speye(n)) \ b;
  [values, errors] = sol.quadratic(G, 0.1);
  assert(values, real(diag(x' * G * x)), -1e-6);
  assert(isreal(values) && all(errors < 1e-4));
  expect_error(@() sol.quadratic(1, 0.1), 'infgmres:argument', '20-by-20');

  ports = sol.project(b);
  [A, B, C, D] = ports.stateSpace(1i);
  assert(isreal(A));
  assert(C * ((0.1i * eye(size(A)) - A) \ B) + D, b.' * x, -1e-4);
  file = tempname();
  cleanup = onCleanup(@() delete(file));
  ports.spice(file, 1i, 'ports', {'in', 'out'}, 'name', 'ladder');
  assert(~isempty(strfind(fileread(file), '.subckt ladder in out')));
end
