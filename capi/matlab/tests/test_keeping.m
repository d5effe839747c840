function test_keeping()
  run_cases({@no_arrays, @home_folder, @packed});
end

function no_arrays()
  [K, M, b, mus, A] = sample_problem();
  sol = infgmres.solve({K, M}, {'1', '-mu^2'}, b, mus);
  expect_error(@() assign_first(sol), 'infgmres:argument', 'sols{k}');
  expect_error(@() vertcat(sol, sol), 'infgmres:argument', 'sols{k}');
  sols{2} = sol;
  expect_solves(sols{2}(mus), A, b, mus);
end

function sols = assign_first(sol)
  sols(1) = sol;
end

function home_folder()
  [K, M, b, mus, A] = sample_problem();
  [folder, name] = fileparts(tempname());
  home = getenv('HOME');
  restore = onCleanup(@() setenv('HOME', home));
  setenv('HOME', folder);
  sol = infgmres.solve({K, M}, {'1', '-mu^2'}, b, mus);
  sol.save(['~/', name]);
  assert(isfile(fullfile(folder, name)));
  loaded = infgmres.loadSolution(['~/', name]);
  delete(fullfile(folder, name));
  expect_solves(loaded(mus), A, b, mus);
end

function packed()
% Octave saves no classdef object, so the two methods that MATLAB would call are called here.
  [K, M, b, mus, A] = sample_problem();
  problem = infgmres.Problem(numel(b));
  problem.defineFunction('one', @(z, scale, order) [1, zeros(1, order)]);
  problem.addTerm(@(x) K * x, 'one(mu)');
  problem.addTerm(M, '-mu^2');
  problem.setRhs(b);
  solver = infgmres.Solver(problem);
  solver.setTargets(mus);
  saved = saveobj(solver.solve());
  clear('problem', 'solver');
  assert(infgmres.internal.call('live_objects', {}), 0);
  sol = infgmres.Solution.loadobj(saved);
  expect_solves(sol(mus), A, b, mus);
end
