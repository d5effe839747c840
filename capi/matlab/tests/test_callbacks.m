function test_callbacks()
  run_cases({@inner_solver, @inner_iterations, @matrix_free, @defined_function, @progress, ...
             @errors_reach_the_caller, @wrong_answers, @calling_back_in});
end

function [solver, problem] = make_solver(varargin)
  [K, M, b, mus] = sample_problem();
  problem = infgmres.Problem(60);
  problem.addTerm(K, '1');
  problem.addTerm(M, '-mu^2');
  problem.setRhs(b);
  solver = infgmres.Solver(problem, varargin{:});
  solver.setTargets(mus);
end

function inner_solver()
  [~, ~, b, mus, A] = sample_problem();
  for center = [0.3, 0.3 + 0.1i]
    solver = make_solver('inner', @(rhs, sigma, tolerance) A(sigma) \ rhs, 'center', center);
    sol = solver.solve();
    expect_solves(sol(mus), A, b, mus);
    assert(all(solver.history('inner_solver') == 5));
  end
end

function [x, iterations] = counted_solve(rhs, sigma, tolerance)
  [~, ~, ~, ~, A] = sample_problem();
  assert(tolerance > 0);
  x = A(sigma) \ rhs;
  iterations = 2.5;
end

function inner_iterations()
  solver = make_solver('inner', @counted_solve);
  solver.iterate(1);
  assert(solver.get('inner_iterations'), 3);
end

function matrix_free()
  [K, M, b, mus, A] = sample_problem();
  sol = infgmres.solve({@(x) K * x, M}, {'1', '-mu^2'}, b, mus);
  expect_solves(sol(mus), A, b, mus);

  [~, problem] = make_solver();
  problem.addTerm(@(x) 0.5i * (M.' * x), 'mu', 'complex');
  solver = infgmres.Solver(problem);
  clear('problem');
  solver.setTargets(mus);
  sol = solver.solve();
  expect_solves(sol(mus), @(mu) A(mu) + 0.5i * mu * M.', b, mus);
end

function defined_function()
  [~, M, b, mus, A] = sample_problem();
  [~, problem] = make_solver();
  problem.defineFunction('grow', @(z, scale, order) exp(z) * cumprod([1, scale ./ (1:order)]));
  problem.addTerm(M, 'grow(i*mu)');
  solver = infgmres.Solver(problem);
  solver.setTargets(mus);
  sol = solver.solve();
  file = tempname();
  cleanup = onCleanup(@() delete(file));
  sol.save(file);
  loaded = infgmres.loadSolution(file, problem);
  clear('problem', 'solver');
  expect_solves(sol(mus), @(mu) A(mu) + exp(1i * mu) * M, b, mus);
  assert(loaded(mus), sol(mus), 1e-13);
end

function progress()
  [~, ~, b, mus, A] = sample_problem();
  solver = make_solver('progress', @(step, residual) step == 2);
  expect_error(@() solver.solve(), 'infgmres:stopped');
  assert(solver.get('steps'), 2);
  solver.set('progress', @(step, residual) fprintf('%d %.17g\n', step, residual));
  printed = sscanf(evalc('solver.solve();'), '%f', [2, Inf]);
  residuals = solver.history('residual');
  assert(printed, [3:numel(residuals); residuals(3:end).']);
  solver.set('progress', [], 'tolerance', 1e-12);
  assert(evalc('solver.solve();'), '');
  sol = solver.solution();
  expect_solves(sol(mus), A, b, mus);
end

function value = refuse(varargin)
  value = [];
  error('user:own', 'no, %d%% not', 100);
end

function errors_reach_the_caller()
  [K, M, b, mus, A] = sample_problem();
  expect_error(@() infgmres.solve({K, @refuse}, {'1', 'mu'}, b, mus), 'user:own', 'no, 100% not');
  expect_error(@() infgmres.solve({K, M}, {'1', 'mu'}, b, mus, 'progress', @refuse), 'user:own');
  [solver, problem] = make_solver('inner', @refuse);
  problem.defineFunction('bad', @refuse);
  problem.addTerm(M, 'bad(mu)');
  expect_error(@() problem.coefficients(1), 'user:own');

  expect_error(@() solver.solve(), 'user:own');
  solver.set('inner', @(rhs, sigma, tolerance) A(sigma) \ rhs);
  sol = solver.solve();
  expect_solves(sol(mus), A, b, mus);
end

function wrong_answers()
  [K, M, b, mus] = sample_problem();
  run = @(inner) infgmres.solve({K, M}, {'1', 'mu'}, b, mus, 'inner', inner, 'center', 0);
  expect_error(@() run(@(r, s, t) r(2:end)), 'infgmres:callback', '60 numbers');
  expect_error(@() run(@(r, s, t) {r}), 'infgmres:callback', '60 numbers');
  expect_error(@() run(@(r, s, t) 1i * r), 'infgmres:callback', 'complex');
  expect_error(@() run(@(r, s, t) NaN * r), 'infgmres:callback');
  expect_error(@() infgmres.solve({K, @(x) 1i * x}, {'1', 'mu'}, b, mus), ...
               'infgmres:callback', '''complex''');
end

function x = nested_solve(rhs, sigma, ~)
  [K, M] = sample_problem();
  sol = infgmres.solve({K, M}, {'1', '-mu^2'}, rhs, sigma, 'tolerance', 1e-12);
  x = sol(sigma);
end

function calling_back_in()
  [~, ~, b, mus, A] = sample_problem();
  solver = make_solver('inner', @nested_solve);
  sol = solver.solve();
  expect_solves(sol(mus), A, b, mus);

  solver = make_solver();
  solver.set('progress', @(step, residual) solver.get('steps') == 2);
  expect_error(@() solver.solve(), 'infgmres:stopped');
  assert(solver.get('steps'), 2);
  solver.set('progress', @(step, residual) solver.iterate(1));
  expect_error(@() solver.solve(), 'infgmres:state', 'callback');
  solver.set('progress', []);
  other = make_solver();
  other.set('inner', @(rhs, sigma, tolerance) other.solution());
  expect_error(@() other.solve(), 'infgmres:state', 'callback');
  delete(other);
end
