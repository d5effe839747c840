function test_interrupt()
% Ctrl-C in a function handle ends the call, and leaves a solver that can be resumed. An interrupt
% cannot be caught, so the checks run while it unwinds, and ctest looks for their last line.
  [K, M, b, mus, A] = sample_problem();
  [~, solver] = infgmres.solve({K, M}, {'1', '-mu^2'}, b, mus, 'tolerance', 1e-1);
  steps = solver.get('steps');
  solver.set('tolerance', 1e-8, 'progress', @press_control_c);
  unwind_protect
    solver.solve();
  unwind_protect_cleanup
    assert(solver.get('steps'), steps + 1);
    solver.set('progress', []);
    sol = solver.solve();
    expect_solves(sol(mus), A, b, mus);
    disp('Resumed after the interrupt');
  end_unwind_protect
end

function press_control_c(~, ~)
  kill(getpid(), SIG().INT);
  pause(60);
end
