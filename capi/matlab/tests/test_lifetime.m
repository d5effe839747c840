% A script, since `clear all` is to act on the base workspace.
[K, M, b, mus, A] = sample_problem();
live = @() infgmres.internal.call('live_objects', {});

% A solution outlives its solver, and its variables share it.
[sol, solver] = infgmres.solve({K, M}, {'1', '-mu^2'}, b, mus);
alias = sol;
clear('solver', 'sol');
assert(live(), 1);
expect_solves(alias(mus), A, b, mus);

% A deleted object is stale, and so is its number.
number = alias.number;
delete(alias);
delete(alias);
assert(live(), 0);
expect_error(@() alias(mus), 'infgmres:staleHandle');
stale = infgmres.Solution(number, {});
expect_error(@() stale(mus), 'infgmres:staleHandle');
clear('alias', 'stale');

% A solver that its own callback deletes lasts until the call ends.
[~, solver] = infgmres.solve({K, M}, {'1', '-mu^2'}, b, mus, 'tolerance', 1e-2);
solver.set('tolerance', 1e-8, 'progress', @(step, residual) delete(solver));
solver.solve();
expect_error(@() solver.get('steps'), 'infgmres:staleHandle');
clear('solver');
assert(live(), 0);

% Live objects survive the clearing of functions, even from a callback.
[sol, solver] = infgmres.solve({K, M}, {'1', '-mu^2'}, b, mus, ...
                               'progress', @(step, residual) clear('infgmres_mex'));
clear('-functions');
assert(mislocked('infgmres_mex'));
expect_solves(sol(mus), A, b, mus);
solver.set('progress', [], 'tolerance', 1e-10);
sol = solver.solve();
expect_solves(sol(mus), A, b, mus);

% `clear all` frees everything and unloads the gateway. No number is valid in the next one.
setappdata(0, 'number', sol.number);
clear('all');
assert(~mislocked('infgmres_mex'));
assert(infgmres.internal.call('live_objects', {}), 0);
[K, M, b, mus, A] = sample_problem();
sol = infgmres.solve({K, M}, {'1', '-mu^2'}, b, mus);
stale = infgmres.Solution(getappdata(0, 'number'), {});
expect_error(@() stale(mus), 'infgmres:staleHandle');
expect_solves(sol(mus), A, b, mus);
assert(lastwarn(), '');

% Octave then exits with live objects, one of them in a cycle.
[~, solver] = infgmres.solve({K, M}, {'1', '-mu^2'}, b, mus);
solver.set('progress', @(step, residual) solver.get('steps') > 100);
