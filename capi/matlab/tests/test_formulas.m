function test_formulas()
  run_cases({@plain_functions, @failing_functions, @constants_and_tables, @bad_definitions});
end

function plain_functions()
  [K, M, b, mus] = sample_problem();
  f = @(mu) 0.1i - abs(mu - 0.25);
  sol = infgmres.solve({K, @(x) M * x}, {@(mu) 1, f}, b, mus);
  expect_solves(sol(mus), @(mu) K + f(mu) * M, b, mus);
  again = infgmres.Solution.loadobj(saveobj(sol));
  expect_solves(again(mus), @(mu) K + f(mu) * M, b, mus);
end

function value = only_in_band(mu)
  if mu < 0.1 || mu > 0.5
    error('test:outside', 'outside');
  end
  value = -mu^2;
end

function failing_functions()
  [K, M, b, mus, A] = sample_problem();
  sol = infgmres.solve({K, M}, {'1', @only_in_band}, b, mus, 'center', 0.1);
  expect_solves(sol(mus), A, b, mus);
  expect_error(@() sol(0.7), 'test:outside');
  expect_error(@() infgmres.solve({K, M}, {'1', @(mu) [1, 2]}, b, mus), 'infgmres:callback');
end

function constants_and_tables()
  [K, M, b, mus] = sample_problem();
  points = [0, 0.25, 1];
  values = [1, 2 + 1i, 0.5];
  names = struct('Eta', 0.1i, 'g', infgmres.table(points, values));
  square = infgmres.table([0.01, 0.3], [1e-4, 0.09], 'interpolation', 'loglog', 'holdEnds', true);
  sol = infgmres.solve({K, M, M}, {'1', 'Eta*g(mu)', square}, b, mus, 'define', names);
  A = @(mu) K + (0.1i * interp1(points, values, mu) + min(mu, 0.3)^2) * M;
  expect_solves(sol(mus), A, b, mus);
  expect_error(@() sol(2), 'infgmres:coefficient');
end

function bad_definitions()
  problem = infgmres.Problem(1);
  expect_error(@() problem.define('a', [1, 2]), 'infgmres:argument', 'one number');
  expect_error(@() problem.define('a', struct('x', 1)), 'infgmres:argument', 'numeric');
  expect_error(@() problem.define('a', infgmres.table(1:3, 1:2)), 'infgmres:argument', 'each');
  expect_error(@() infgmres.table(1:2, 1:2, 'hold', 1), 'infgmres:option', 'hold');
end
