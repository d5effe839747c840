@testset "changes and gradients" begin
    problem = IG.Problem(n)
    IG.define!(problem, "k", 2.0)
    IG.set_rhs!(IG.add_term!(IG.add_term!(problem, "k", 3 * K), "-mu^2", M), b)
    c, mu, weights = sin.(1:n), 0.3, [2 + 1im]
    solver = IG.set_outputs!(solver_for(problem), c)
    IG.replace_term!(IG.define!(solver, "k", 1), 1, K)
    @test_throws "adjoint=1" IG.gradient(solved(solver), mu, weights, 1, K)
    solver[:adjoint] = 1
    solver[:error_tolerance] = 1e-9
    x = solved(solver)
    u, w = direct(mu), transpose(Matrix(K - mu^2 * M)) \ c
    @test agree(IG.adjoint_solution(x)(mu), w)
    @test agree(IG.sensitivity(x, mu, "k"), [-transpose(w) * K * u])
    @test agree(IG.gradient(x, mu, weights, 1, K), -weights[1] .* w .* transpose(u) .* (K .!= 0))
    @test agree(IG.rhs_gradient(x, mu, weights), weights[1] .* w)
    @test_throws DimensionMismatch IG.rhs_gradient(x, mus, weights)
end
