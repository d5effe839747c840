import InfGMRES
using LinearAlgebra, Serialization, SparseArrays, Test

const IG = InfGMRES
const n = 60
const K = spdiagm(-1 => fill(-1.3, n - 1), 0 => 5 .+ sin.(1:n), 1 => fill(-0.6, n - 1))
const M = spdiagm(0 => 1 .+ (1:n) ./ (2 * n))
const b = cos.(0.3 .* (1:n))
const mus = 0.1:0.2:0.9

direct(mu, rhs = b, stiffness = K) = Matrix(stiffness - mu^2 * M) \ rhs
agree(found, expected) = size(found) == size(expected) && isapprox(found, expected; rtol = 1e-7)
sweep(rhs = b, stiffness = K, points = mus) = stack(mu -> direct(mu, rhs, stiffness), points)

function problem_without_stiffness(problem = IG.Problem(n))
    IG.add_operator!(x -> M * x, problem, "-mu^2")
    return IG.set_rhs!(problem, b)
end

solver_for(problem) = IG.set_targets!(IG.Solver(problem; tolerance = 1e-10), mus)

function solved(solver)
    @test IG.solve!(solver) == 0
    return IG.Solution(solver)
end

function sparse_problem()
    problem = IG.add_term!(IG.add_term!(IG.Problem(n), "1", K), "-mu^2", M)
    return IG.set_rhs!(problem, b)
end

struct Scaled{T}
    value::T
end
(scaled::Scaled)(mu) = mu^2 * scaled.value

struct Assembly end
(::Assembly)(mu) = K - mu^2 * M

@testset "InfGMRES" begin
    @testset "real data" begin
        x = IG.solve([K, M], ["1", "-mu^2"], b, mus; tolerance = 1e-10)
        @test x(mus) isa Matrix{Float64}
        @test agree(x(mus), sweep())
        @test agree(x(0.3), direct(0.3))
        @test IG.evaluate(x, 0.3).residual <= 1e-10
        @test all(IG.residual(x, mus) .<= 1e-10)
        @test IG.norms(x, 0.5) ≈ norm(direct(0.5))
        @test agree(IG.derivative(x, 0.5).dx, direct(0.5, M * direct(0.5)))
        @test x[:tolerance] == 1e-10
        @test agree(lu(K) \ b, direct(0))  # Julia's own UMFPACK still works
    end

    @testset "complex data, 32-bit indices, two right-hand sides" begin
        stiffness = SparseMatrixCSC{ComplexF64,Int32}(K + 0.3im * M)
        rhs = hcat(b, fill(1.0im, n))
        points = mus .* (1 + 0.2im)
        x = IG.solve((stiffness, M), ("1", "-mu^2"), rhs, points; tolerance = 1e-10)
        @test agree(x(points), sweep(rhs, stiffness, points))
        @test size(IG.residual(x, points)) == (2, 5)
    end

    @testset "a complex coefficient, a dense matrix and I" begin
        x = IG.solve([Matrix(K), M, I], ["1", "-mu^2", "i"], b, mus; tolerance = 1e-10)
        @test agree(x(mus), sweep(b, K + im * I))
    end

    @testset "step by step" begin
        problem = IG.add_rhs_term!(sparse_problem(), "mu", b)
        @test IG.coefficients(problem, [2, 3]) == [1 1; -4 -9]
        @test IG.residual(problem, 0.5, direct(0.5)) ≈ 1 / 3
        solver = IG.Solver(sparse_problem(); extraction = :gmres, center = 0.5 + 0.1im)
        @test (solver[:extraction], solver[:center_imag]) == ("gmres", 0.1)
        IG.iterate!(solver, 4)
        @test solver[:steps] === Int64(4)
        @test IG.history(solver, :center) == fill(0.5, 4)
        solver = IG.add_targets!(IG.set_interval!(solver_for(problem), 0, 0.5), 0.9)
        close(problem)
        x = solved(IG.add_interval!(solver, 0.6, 0.7))
        close(solver)
        @test agree(x(0.65), 1.65 * direct(0.65))
    end

    @testset "poles" begin
        problem = IG.add_term!(IG.Problem(n), "1", Diagonal((1:n) .^ 2))
        solver = IG.Solver(IG.set_rhs!(IG.add_term!(problem, "-mu", I), ones(n)); scale = 50)
        IG.iterate!(solver, 20)
        @test minimum(abs.(IG.poles(solver).poles .- 4)) < 1e-7
        @test IG.convergence_factor(solver, 2im; outliers = 1) ≈ 0.5
    end

    @testset "outputs and files" begin
        x = solved(solver_for(sparse_problem()))
        @test agree(IG.select(x, [n, 1])(mus), sweep()[[n, 1], :])
        @test agree(IG.project(x, im * b)(0.5), [im * sum(b .* direct(0.5))])
        path = tempname()
        IG.save(path, x)
        @test agree(IG.load(path)(mus), sweep())
    end

    @testset "callbacks outlive the problem and the solver" begin
        problem = problem_without_stiffness(IG.Problem(identity, 1:n, n))
        IG.define_function!(problem, :unity) do z, scale, order
            vcat(1.0, zeros(order))
        end
        IG.add_operator!(v -> K * v, problem, "unity(mu)")
        solver = solver_for(problem)
        IG.set_inner_solver!((sigma, rhs, tolerance) -> (direct(sigma, rhs), 3), solver)
        x = solved(solver)
        @test solver[:inner_iterations] > 0
        path = tempname()
        IG.save(path, x)
        loaded = IG.load(path; functions = problem)
        problem = solver = nothing
        GC.gc()
        @test agree(x(mus), sweep())
        @test agree(loaded(mus), sweep())
    end

    @testset "a callback's exception is thrown after the call" begin
        solver = solver_for(IG.add_term!(problem_without_stiffness(), "1", K))
        IG.set_inner_solver!((sigma, rhs, tolerance) -> throw(DomainError(sigma)), solver)
        @test_throws DomainError IG.solve!(solver)
        IG.set_inner_solver!((sigma, rhs, tolerance) -> rhs[2:end], solver)
        @test_throws DimensionMismatch IG.solve!(solver)
        IG.set_inner_solver!(nothing, solver)
        IG.set_progress!((step, residual) -> error("enough"), solver)
        @test_throws ErrorException IG.solve!(solver)
        IG.set_progress!((step, residual) -> :stop, solver)
        status = @test_logs (:warn,) IG.solve!(solver)
        @test status == IG.Raw.INFGMRES_WARNING_STOPPED
        @test agree(solved(IG.set_progress!(nothing, solver))(mus), sweep())
    end

    @testset "solve takes an interval and callbacks" begin
        steps = Int[]
        x = IG.solve([K, M], ["1", "-mu^2"], b; interval = (0.1, 0.9), tolerance = 1e-10,
            progress = (step, residual) -> push!(steps, step),
            inner = (sigma, rhs, tolerance) -> (direct(sigma, rhs), (niter = 2, solved = true)))
        @test agree(x(0.123), direct(0.123))
        @test !isempty(steps)
    end

    @testset "functions, numbers and tables as coefficients" begin
        @test agree(IG.solve([K, M], [1, mu -> -mu^2], b, mus; tolerance = 1e-10)(mus), sweep())
        define = (sign = -1, square = IG.Table([0.01, 1], [1e-4, 1]; interpolation = :loglog))
        x = IG.solve([K, M], ["1", "sign*square(mu)"], b, mus; define, tolerance = 1e-10)
        @test agree(x(mus), sweep())
        @test_throws IG.InfGMRESError x(2)
    end

    @testset "declared outputs and error estimates" begin
        c = hcat(b, ones(n))
        x = IG.solve([K, M], ["1", "-mu^2"], b, mus; outputs = c, error_tolerance = 1e-8)
        @test agree(IG.outputs(x)(mus), transpose(c) * sweep())
        @test size(IG.errors(x, mus).outputs) == (2, 5)
        @test IG.errors(x, 0.5).x <= x[:error_tolerance] == 1e-8
        @test IG.solve([K, M], ["1", "-mu^2"], b, mus; outputs = c, keep = :outputs)[:rows] == 2
    end

    include("black_box.jl")
    include("design.jl")
    include("conveniences.jl")

    @testset "modes and reduced matrices" begin
        chain = spdiagm(-1 => fill(-1.0, 49), 0 => fill(2.0, 50), 1 => fill(-1.0, 49))
        mass = spdiagm(0 => ones(50))
        load = sin.((1:50) .^ 2)
        x = IG.solve([chain, mass], ["1 + 0.02i", "-mu^2"], load, range(0.03, 0.5, 80);
            direct = :never)
        modes = IG.modes(x)
        @test modes.pole[1:8] ≈ 2 * sqrt(1 + 0.02im) * sin.((1:8) * pi / 102) rtol = 1e-7
        @test modes.damping_ratio[1] ≈ sin(atan(0.02) / 2) rtol = 1e-5
        @test modes.shapes[:, 1] ≈ sqrt(2 / 51) * sin.((1:50) * pi / 51) rtol = 1e-5
        @test IG.modes(x; shapes = false).shapes === nothing
        model = IG.reduced(x)
        f, g = IG.coefficients(x, 0.5)
        exact = ((1 + 0.02im) * chain - 0.25 * mass) \ load
        @test model.basis * (sum(f .* model.matrices) \ sum(g .* model.loads)) ≈ exact rtol = 1e-6
    end

    @testset "bad input" begin
        @test_throws "call add_term! first" IG.Solver(IG.Problem(n))
        @test_throws "mu[2]" IG.set_targets!(IG.Solver(sparse_problem()), [1, NaN])
        problem = sparse_problem()
        @test_throws DimensionMismatch IG.add_term!(problem, "1", spzeros(n, n + 1))
        @test_throws DimensionMismatch IG.set_rhs!(problem, b[2:end])
        @test_throws DimensionMismatch IG.residual(problem, mus, b)
        @test_throws IG.InfGMRESError IG.add_term!(problem, "mu +", K)
        @test_throws "tolerence" IG.Solver(problem; tolerence = 1e-6)
        @test_throws ArgumentError deepcopy(problem)
        close(problem)
        close(problem)
        @test_throws ArgumentError problem[:rows]
    end
end
