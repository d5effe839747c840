function test_black_box()
  run_cases({@whole_matrix, @varying_loads, @beside_terms, @failures});
end

function whole_matrix()
  [K, M, b] = sample_problem();
  mus = linspace(0.1, 0.5, 200);
  A = @(mu) K + (0.1i * sqrt(mu) - mu^2) * M;
  calls = containers.Map({'count'}, {0});
  sol = infgmres.solve(@(mu) counted(calls, A(mu)), b, mus, 'tolerance', 1e-9);
  assemblies = calls('count');
  assert(assemblies > 3 && assemblies <= 60);
  again = infgmres.Solution.loadobj(saveobj(sol));
  expect_solves(again(mus), A, b, mus);
  assert(calls('count'), assemblies);
  expect_error(@() sol(0.7), 'infgmres:misfit', 'not checked at mu = 0.7');
end

function value = counted(calls, value)
  calls('count') = calls('count') + 1;  %#ok<NASGU>
end

function varying_loads()
  [K, M, b, ~, A] = sample_problem();
  waves = @(mu) [exp(0.1i * mu * (1:numel(b)).'), b];
  sol = infgmres.solve({K, M}, {'1', '-mu^2'}, waves, [], 'interval', [0.1, 0.5]);
  expect_solves(sol(0.333), A, waves(0.333), 0.333);
  sol = infgmres.solve(@(mu) full(A(mu)), waves, [0.2, 0.3i]);
  expect_solves(sol(0.3i), A, waves(0.3i), 0.3i);
end

function beside_terms()
  [K, M, b, mus, A] = sample_problem();
  problem = infgmres.Problem(numel(b));
  problem.addTerm(K, '1');
  problem.setBlackBox(@(mu) -mu^2 * M, @(mu) b);
  solver = infgmres.Solver(problem);
  solver.setTargets(mus);
  sol = solver.solve();
  expect_solves(sol(mus), A, b, mus);
  assert(problem.residual(0.2, b), norm(b - A(0.2) * b) / norm(b), 1e-12);
end

function A = only_below(limit, mu, A)
  if mu > limit
    error('test:outside', 'too high');
  end
end

function failures()
  [K, ~, b, mus] = sample_problem();
  expect_error(@() infgmres.solve(@(mu) only_below(0.45, mu, K), b, mus), 'test:outside', ...
               'at mu = 0.5, the black box failed: too high');
  expect_error(@() infgmres.solve(@(mu) K * (1 / (mu < 0.45)), b, mus), 'infgmres:callback', ...
               'at mu = 0.5, the black box gave an A that was refused');
  expect_error(@() infgmres.solve(@(mu) K(2:end, :), b, mus), 'infgmres:callback', '60-by-60');
  expect_error(@() infgmres.solve(@(mu) K, @(mu) b, []), 'infgmres:argument', 'interval');
  problem = infgmres.Problem(2);
  expect_error(@() problem.setBlackBox(K), 'infgmres:argument', 'function handle');
  expect_error(@() problem.setBlackBox([]), 'infgmres:argument', 'function handle');
end
