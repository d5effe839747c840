function test_errors()
  run_cases({@bad_problems, @bad_options, @bad_evaluations, @warnings, @raw_gateway});
end

function bad_problems()
  [K, M, b, mus] = sample_problem();
  f = {'1', '-mu^2'};
  id = 'infgmres:argument';
  expect_error(@() infgmres.solve({K, M}, {'1'}, b, mus), id, 'one length');
  expect_error(@() infgmres.solve({K, M(:, 2:end)}, f, b, mus), id, '60-by-59');
  expect_error(@() infgmres.solve({K, 'M'}, f, b, mus), id, 'matrix');
  expect_error(@() infgmres.solve({K, ones(60, 30, 2)}, f, b, mus), id, 'matrix');
  expect_error(@() infgmres.solve({K, M}, {1, 'mu'}, b, mus), id, 'coefficient must be text');
  expect_error(@() infgmres.solve({K, M}, {'1', ['mu', 0, '+']}, b, mus), id, 'null');
  expect_error(@() infgmres.solve({K, M}, f, b.', mus), id, 'b must have 60 rows');
  expect_error(@() infgmres.solve({K, M}, f, b, {1}), id, 'mu must be numeric');
  expect_error(@() infgmres.solve({K, M}, f, b, [1, NaN]), id, 'mu(2)');
  expect_error(@() infgmres.solve({K, NaN * M}, f, b, mus), id);
  expect_error(@() infgmres.solve({K, M}, f, b, [], 'interval', 1:3), id, '2 ends');
  expect_error(@() infgmres.solve({K, M}, {'1', 'mu^'}, b, mus), 'infgmres:expression');
  expect_error(@() infgmres.Problem(2.5), id, 'whole');
  expect_error(@() infgmres.Problem(-1), id);
  expect_error(@() infgmres.Solver(K), id);
  problem = infgmres.Problem(60);
  expect_error(@() infgmres.Solver(problem), 'infgmres:state', 'call problem.addTerm');
  expect_error(@() problem.addTerm(K, '1', 'symmetric'), id, '''symmetric''');
  expect_error(@() problem.addTerm(K, '1', 'upper'), id, 'upper');
  assert(problem.terms, 0);
  problem.addTerm(K, '1');
  problem.setRhs(b);
  expect_error(@() problem.residual(mus, b), id, '7 in all');
  expect_error(@() infgmres.loadSolution(tempname()), 'infgmres:file');
  expect_error(@() infgmres.loadSolution(which('test_errors')), 'infgmres:format');
end

function bad_options()
  [K, M, b, mus] = sample_problem();
  run = @(varargin) infgmres.solve({K, M}, {'1', '-mu^2'}, b, mus, varargin{:});
  expect_error(@() run('tolerance'), 'infgmres:argument', 'pairs');
  expect_error(@() run('tolerence', 1e-6), 'infgmres:option', 'tolerence');
  expect_error(@() run('tolerance', -1), 'infgmres:option');
  expect_error(@() run('tolerance', [1, 2]), 'infgmres:argument', 'tolerance');
  expect_error(@() run('inner', '%s%n'), 'infgmres:option', '%s%n');
  expect_error(@() run('progress', 1), 'infgmres:option', 'function handle');
  expect_error(@() infgmres.build('complex', 'both'), 'infgmres:option');
  expect_error(@() infgmres.build('library', tempname()), 'infgmres:build', 'missing');
end

function bad_evaluations()
  [K, M, b, mus] = sample_problem();
  sol = infgmres.solve({K, M}, {'1', '-mu^2'}, b, mus);
  expect_error(@() sol(1, 2), 'infgmres:argument', 'one argument');
  expect_error(@() sol('a'), 'infgmres:argument', 'numeric');
  expect_error(@() sol.project(ones(59, 1)), 'infgmres:argument', '60 rows');
  for row = [0, 61, 1.5, NaN, 1i]
    expect_error(@() sol.select(row), 'infgmres:argument');
  end
end

function warnings()
  [K, M, b, mus, A] = sample_problem();
  expect_error(@() infgmres.solve({K, M}, {'1', '-mu^2'}, b, mus, 'max_steps', 2), ...
               'infgmres:maxSteps');

  % A warning leaves a usable result, whose residual is honest.
  sol = infgmres.solve({K, M}, {'1', '-mu^2'}, b, mus);
  evalc('[x, residual] = sol(1.2);');
  [~, id] = lastwarn();
  assert(id, 'infgmres:residual');
  assert(residual > 1e-8);
  assert(residual, norm(b - A(1.2) * x) / norm(b), -1e-6);
  lastwarn('', '');
end

function raw_gateway()
  call = @(command, varargin) infgmres.internal.call(command, {}, varargin{:});
  problem = infgmres.Problem(3);
  expect_error(@() infgmres_mex(), 'infgmres:argument');
  expect_error(@() call('nothing'), 'infgmres:argument', 'nothing');
  expect_error(@() call('problem_set_rhs', problem.number), 'infgmres:argument', 'too few');
  expect_error(@() call('solver_solve', problem.number), 'infgmres:staleHandle');
  expect_error(@() call('solver_solve', 'text'), 'infgmres:staleHandle');
end
