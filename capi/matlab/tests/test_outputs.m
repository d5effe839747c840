function test_outputs()
  run_cases({@declared_outputs, @no_outputs});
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
