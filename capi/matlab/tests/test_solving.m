function test_solving()
  run_cases({@real_data, @complex_data, @other_classes, @triangles, @several_columns, ...
             @step_by_step, @intervals, @derived_values, @diagnostics, @files, @options_and_help});
end

function real_data()
  [K, M, b, mus, A] = sample_problem();
  sol = infgmres.solve({K, M}, {'1', '-mu^2'}, b, mus);
  [X, residual] = sol(mus);
  assert(isreal(X) && isequal(size(X), [60, 7]));
  expect_solves(X, A, b, mus);
  assert(residual, vecnorm(b - K * X + M * X .* mus .^ 2) / norm(b), 1e-12);
  assert(sol.evaluate(mus.'), X);
  assert(sol.residual(mus), residual, 1e-12);
  assert(size(sol([])), [60, 0]);
  assert({sol.rows, sol.columns, sol.tolerance, sol.isComplex}, {60, 1, 1e-8, false});
end

function complex_data()
  [K, M, b, mus, A] = sample_problem();
  C = K + 0.3i * M.';
  sol = infgmres.solve({C, M}, {'1', '-mu^2'}, b, mus);
  expect_solves(sol(mus), @(mu) C - mu^2 * M, b, mus);
  assert(sol.isComplex);
  c = b + 1i * flipud(b);
  sol = infgmres.solve({K, M}, {'1', '-mu^2'}, c, mus);
  expect_solves(sol(mus), A, c, mus);
  sol = infgmres.solve({K, M}, {'1', '-mu^2'}, b, mus + 0.1i);
  expect_solves(sol(mus + 0.1i), A, b, mus + 0.1i);
  sol = infgmres.solve({K, M}, {'1', 'exp(i*mu)'}, b, mus);
  expect_solves(sol(mus), @(mu) K + exp(1i * mu) * M, b, mus);
end

function other_classes()
  [K, ~, b, mus] = sample_problem();
  terms = {full(K) + 1i * eye(60), speye(60) > 0, int8(eye(60)), sparse(60, 60), eye(60)};
  sol = infgmres.solve(terms, {'1', 'mu', 'mu^2', 'mu^3', '2'}, sparse(b), single(mus));
  mus = double(single(mus));
  expect_solves(sol(mus), @(mu) K + (2 + 1i + mu + mu^2) * speye(60), b, mus);
end

function triangles()
  [K, M, b, mus] = sample_problem();
  H = 0.2i * (M - M.');
  problem = infgmres.Problem(60);
  problem.addTerm(tril(K + K.'), '1', 'symmetric');
  problem.addTerm(triu(H), 'mu', 'hermitian');
  problem.setRhs(b);
  solver = infgmres.Solver(problem);
  solver.setTargets(mus);
  sol = solver.solve();
  expect_solves(sol(mus), @(mu) K + K.' + mu * H, b, mus);
end

function several_columns()
  [K, M, b, mus, A] = sample_problem();
  B = [b, 1i * ones(60, 1)];
  sol = infgmres.solve({K, M}, {'1', '-mu^2'}, B, mus);
  [X, residual] = sol(mus);
  assert({size(X), size(residual)}, {[60, 2, 7], [2, 7]});
  expect_solves(X, A, B, mus);
end

function step_by_step()
  [K, M, b, mus, A] = sample_problem();
  problem = infgmres.Problem(60);
  problem.addTerm(K, '1');
  problem.addTerm(M, '-mu^2');
  problem.setRhs(b);
  problem.addRhsTerm(ones(60, 1), 'sin(mu)');
  assert({problem.rows, problem.columns, problem.terms, problem.isComplex}, {60, 1, 2, false});
  assert(problem.coefficients([2, 1 + 1i]), [1, 1; -4, -2i], 1e-15);
  assert(problem.residual(0.5, 1i * b), ...
         norm(b + sin(0.5) - 1i * A(0.5) * b) / norm(b + sin(0.5)), 1e-13);

  solver = infgmres.Solver(problem, 'center', 0.3);
  solver.setTargets(mus(1:3));
  solver.addTargets(mus(4:end));
  solver.iterate(2);
  early = solver.solution();
  earlyRank = early.rank;
  sol = solver.solve();
  assert(early.rank == earlyRank && sol.rank > earlyRank);
  for mu = mus
    expect_solves(sol(mu), A, b + sin(mu), mu);
  end
end

function intervals()
  [K, M, b, ~, A] = sample_problem();
  [sol, solver] = infgmres.solve({K, M}, {'1', '-mu^2'}, b, [], 'interval', [0.1, 0.3]);
  expect_solves(sol([0.1234, 0.29]), A, b, [0.1234, 0.29]);
  solver.setInterval([0.5, 0.6]);
  solver.addInterval([0.5i, 1i]);
  sol = solver.solve();
  expect_solves(sol([0.55, 0.9i]), A, b, [0.55, 0.9i]);
end

function derived_values()
  [K, M, b, mus, A] = sample_problem();
  sol = infgmres.solve({K, M}, {'1', '-mu^2'}, b, mus, 'tolerance', 1e-11);
  X = sol(mus);
  assert(sol.derivative(mus(3)), A(mus(3)) \ (2 * mus(3) * M * (A(mus(3)) \ b)), 1e-7);
  assert(sol.norm(mus), vecnorm(X), 1e-12);
  c = [1i * b + 1, ones(60, 1)];
  outputs = sol.project(c);
  assert(outputs(mus), c.' * X, 1e-12);
  assert(outputs.isOutputs && ~sol.isOutputs);
  outputs = sol.select([60, 1]);
  assert(outputs(mus), X([60, 1], :), 1e-13);
  outputs = sol.select(b > 0);
  assert(outputs(mus), X(b > 0, :), 1e-13);
end

function diagnostics()
  % The poles of (D - mu I) x = b are the entries of D.
  problem = infgmres.Problem(40);
  problem.addTerm(diag((1:40) .^ 2), '1');
  problem.addTerm(speye(40), '-mu');
  problem.setRhs(ones(40, 1));
  solver = infgmres.Solver(problem, 'center', 0, 'scale', 10);
  solver.iterate(15);
  [poles, errors] = solver.poles();
  assert(min(abs(poles - 1)) < 1e-8 && errors(1) < 1e-8 && numel(errors) == numel(poles));
  assert(solver.convergenceFactor([0.5; 0.25i]), [0.5; 0.25], 1e-6);
  assert(solver.convergenceFactor(0.5, 1), 0.125, 1e-6);
  history = solver.history();
  assert(history.step_kind, ones(15, 1));
  assert(solver.history('center'), zeros(15, 1));
  assert(solver.get('steps'), 15);
end

function files()
  [K, M, b, mus, A] = sample_problem();
  sol = infgmres.solve({K, M}, {'1', '-mu^2'}, b, mus);
  file = tempname();
  cleanup = onCleanup(@() delete(file));
  sol.save(file);
  loaded = infgmres.loadSolution(file);
  expect_solves(loaded(mus), A, b, mus);
end

function options_and_help()
  [K, M, b, mus] = sample_problem();
  [~, solver] = infgmres.solve({K, M}, {'1', '-mu^2'}, b, mus, ...
                               struct('Tolerance', 1e-4, 'center', 0.3 + 0.1i), ...
                               'inner', 'bicgstab', 'max_steps', int32(77));
  values = solver.get();
  assert({values.tolerance, values.center, values.inner, values.max_steps}, ...
         {1e-4, 0.3 + 0.1i, 'bicgstab', 77});
  assert(values.inner_iterations > 0);
  list = infgmres.options();
  assert(str2double(list(strcmp({list.name}, 'tolerance')).default), 1e-8);
  assert(~isempty(strfind(evalc('infgmres.options'), 'max_steps')));
  assert(~isempty(regexp(infgmres.version(), '^\d+\.\d+\.\d+$', 'once')));
  for name = {'solve', 'loadSolution', 'options', 'version', 'build', ...
              'Problem', 'Solver', 'Solution'}
    assert(strncmp(get_help_text(['infgmres.', name{1}]), upper(name{1}), numel(name{1})));
  end
end
