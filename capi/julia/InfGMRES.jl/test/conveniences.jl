const terms = [K => "1", M => "-mu^2"]

@testset "terms as pairs" begin
    @test agree(IG.solve(terms, b, mus; tolerance = 1e-10)(mus), sweep())
    x = IG.solve((K => 1, I => mu -> -mu), b; interval = (0, 1), tolerance = 1e-10)
    @test agree(x(0.4), Matrix(K - 0.4I) \ b)
    @test agree(IG.solve(K => "mu", b, 2)(2), direct(0) / 2)
    @test IG.add_term!(IG.Problem(n), K => "1")[:terms] == 1
    @test_throws "K => " IG.solve([K, M], b)
    @test_throws "a list of terms" IG.solve(K, b, mus)
    @test_throws "matrix => coefficient" IG.solve(["1" => K], b, mus)
    @test_throws "an expression" IG.solve([K => M], b, mus)
end

@testset "callable objects" begin
    @test agree(IG.solve([K => 1, M => Scaled(-1)], b, mus; tolerance = 1e-10)(mus), sweep())
    x = IG.solve(Assembly(), Scaled(b), mus; tolerance = 1e-10)
    @test agree(x(mus), sweep() .* transpose(mus .^ 2))
    @test_throws "a vector or matrix b" IG.solve(terms, "b", mus)
end

@testset "outputs by row" begin
    x = IG.solve(terms, b, mus; output_rows = [n, 2], error_tolerance = 1e-8)
    @test agree(x.outputs(mus), sweep()[[n, 2], :])
    @test IG.solve(terms, b, mus; output_rows = 3).output_count == 1
    C = [transpose(im * b); ones(1, n)]
    for given in (C, sparse(C))
        x = IG.solve(terms, b, mus; outputs = given, error_tolerance = 1e-8)
        @test agree(x.outputs(mus), C * sweep())
        @test agree(IG.project(x, given)(mus), C * sweep())
    end
    @test_throws "row 0 is not in 1:60" IG.solve(terms, b, mus; output_rows = [0])
    @test_throws "not both" IG.solve(terms, b, mus; outputs = b, output_rows = 1)
    @test_throws DimensionMismatch IG.solve(terms, b, mus; outputs = [1, 2])
end

@testset "sparse loads" begin
    loads = sparse(reshape(b, :, 1))
    @test agree(IG.solve(terms, loads, mus)(mus), sweep())
    @test_throws DimensionMismatch IG.solve(terms, loads[2:end, :], mus)
end

@testset "properties and printing" begin
    x = IG.solve(terms, b, mus; output_rows = 1:2, adjoint = 1, error_tolerance = 1e-8)
    @test (x.rows, x.columns, x.output_count, x.error_tolerance) == (n, 1, 2, 1e-8)
    @test x.adjoint.columns == 2
    @test all(name -> getproperty(x, name) !== nothing, propertynames(x))
    @test repr(x) == "InfGMRES.Solution(60 rows, 1 load, rank $(x.rank))"
    @test contains(repr(x.outputs), "2 outputs")
    @test contains(repr("text/plain", x), "error_tolerance 1.0e-8")
    @test repr(sparse_problem()) == "InfGMRES.Problem(60 rows, 2 terms, 1 load)"
    @test repr(IG.Solver(sparse_problem())) == "InfGMRES.Solver(60 rows, 0 steps, rank 0)"
    close(x)
    @test repr("text/plain", x) == "InfGMRES.Solution(closed)"
end

@testset "serialization" begin
    function round_trip(value)
        buffer = IOBuffer()
        serialize(buffer, value)
        return deserialize(seekstart(buffer))
    end
    problem = IG.Problem(n)
    IG.define_function!((z, scale, order) -> vcat(1.0, zeros(order)), problem, :unity)
    IG.add_term!(IG.add_term!(problem, K => "unity(mu)"), M => mu -> -mu^2)
    with_functions = solved(solver_for(IG.set_rhs!(problem, b)))
    shared = [1, 2]
    originals = (IG.solve(terms, b, mus), with_functions, IG.solve(Assembly(), b, mus))
    before, copies, after = round_trip((shared, round_trip(originals), shared))
    GC.gc()
    @test all(copy(mus) == original(mus) for (copy, original) in zip(copies, originals))
    @test before === after
    @test_throws "but a Solution can" round_trip(problem)
end
