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

@testset "parameters" begin
    problem = IG.Problem(n)
    IG.define!(problem, "k", 2.0)
    IG.set_rhs!(IG.add_term!(IG.add_term!(problem, "k", K), "-mu^2", M), b)
    family = IG.solve_family!(solver_for(problem); k = (1, 2))
    @test IG.parameters(family) == (k = (1.0, 2.0),)
    path = tempname()
    IG.save(path, family)
    for each in (family, IG.load_family(path))
        @test agree(IG.at(each; k = 1.5)(mus[2]), Matrix(1.5 * K - mus[2]^2 * M) \ b)
    end
    rm(path)
    @test_throws "outside its range" IG.at(family; k = 3)
    @test_throws "has no value" IG.at(family)
    close(family)
    @test_throws ArgumentError IG.at(family; k = 1)
end
