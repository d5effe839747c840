function test_outputs()
  run_cases({@declared_outputs, @no_outputs, @changes_and_gradients, @parameters});
end

function declared_outputs()
  [K, M, b, mus, A] = sample_problem();
  loads = [b, b .^ 2];
  c = [1i * b, ones(60, 1), (1:60).'];
  for keep = {'all', 'outputs'}
    sol = infgmres.solve({K, M}, {'1', '-mu^2'}, loads, mus, 'outputs', sparse(c), ...
                         'error_tolerance', 1e-6, 'keep', keep{1});
    assert(sol.isOutputs, strcmp(keep{1}, 'outputs'));
    y = sol.outputs(mus);
    for k = 1:numel(mus)
      assert(y(:, :, k), c.' * (A(mus(k)) \ loads), -1e-5);
    end
    [ofX, ofOutputs] = sol.errors(mus);
    assert({size(ofX), size(ofOutputs), sol.errorTolerance}, {[2, 7], size(y), 1e-6});
    assert(all([ofX(:); ofOutputs(:)] <= 1e-6) && sol.pieces >= 1);
  end
end

function no_outputs()
  [K, M, b, mus] = sample_problem();
  [~, solver] = infgmres.solve({K, M}, {'1', '-mu^2'}, b, mus, 'outputs', b);
  expect_error(@() solver.setOutputs(b.'), 'infgmres:argument', '60 rows');
  solver.setOutputs([]);
  sol = solver.solve();
  [~, ofOutputs] = sol.errors(mus);
  assert(size(ofOutputs), [0, 7]);
  expect_error(@() sol.outputs(), 'infgmres:state');
end

function changes_and_gradients()
  [K, M, b, mus, A] = sample_problem();
  c = sin(1:60).';
  problem = infgmres.Problem(60);
  problem.define('k', 2);
  problem.addTerm(3 * K, 'k');
  problem.addTerm(M, '-mu^2');
  problem.setRhs(b);
  solver = infgmres.Solver(problem, 'error_tolerance', 1e-9);
  solver.setTargets(mus);
  solver.setOutputs(c);
  solver.define('k', 1);
  solver.replaceTerm(1, K);
  expect_error(@() solver.replaceTerm(3, K), 'infgmres:argument', 'counted from 1');
  sol = solver.solve();
  expect_error(@() sol.gradient(mus(2), 1, 1, K), 'infgmres:state', 'adjoint=1');
  solver.set('adjoint', 1);
  sol = solver.solve();
  x = A(mus(2)) \ b;
  w = A(mus(2)).' \ c;
  adjoint = sol.adjoint();
  assert(adjoint(mus(2)), w, 1e-7);
  assert(sol.sensitivity(mus(2), 'k'), -w.' * K * x, -1e-6);
  assert(full(sol.gradient(mus(2), 2 + 1i, 1, K)), -(2 + 1i) * (w * x.') .* full(K ~= 0), 1e-7);
  assert(sol.rhsGradient(mus(2), 2 + 1i, 1), (2 + 1i) * w, 1e-7);
  expect_error(@() sol.rhsGradient(mus, 1, 1), 'infgmres:argument', '7 numbers');
end

function parameters()
  [K, M, b, mus] = sample_problem();
  ranges = struct('k', [1, 2], 'Load', [-1, 1]);
  family = infgmres.solve({K, M}, {'k + Load / 4', '-mu^2'}, b, mus, 'parameters', ranges, ...
                          'error_tolerance', 1e-7);
  assert(family.parameters(), ranges);
  file = tempname();
  family.save(file);
  cleanup = onCleanup(@() delete(file));
  for each = {family, infgmres.loadFamily(file)}
    sol = each{1}.at('Load', 1, 'k', 1.5);
    x = (1.75 * K - mus(2)^2 * M) \ b;
    assert(norm(sol(mus(2)) - x) <= 1e-7 * norm(x));
  end
  expect_error(@() family.at(struct('k', 3, 'Load', 0)), 'infgmres:outOfRange', 'k is 3');
  expect_error(@() family.at('k', 1), 'infgmres:parameter', 'Load has no value');
  expect_error(@() infgmres.loadSolution(file), 'infgmres:parameter', 'infgmres.loadFamily');
end
