@testset "black boxes" begin
    band = range(0.1, 0.9; length = 200)
    assemblies = Ref(0)
    function a(mu)
        assemblies[] += 1
        return K + (0.1im * sqrt(mu) - mu^2) * M
    end
    waves(mu) = hcat(exp.(1im * mu .* (1:n) ./ n), b)

    x = IG.solve(a, b, band; tolerance = 1e-10)
    @test assemblies[] <= 60
    @test agree(x(band), stack(mu -> Matrix(a(mu)) \ complex(b), band))
    x = IG.solve(a, waves; interval = (0.1, 0.9), tolerance = 1e-10)
    @test agree(x(0.333), Matrix(a(0.333)) \ waves(0.333))
    x = IG.solve([K, M], ["1", "-mu^2"], waves, band; tolerance = 1e-10)
    @test agree(x(band[7]), direct(band[7], waves(band[7])))

    place = (:error, "the black box failed at mu = 0.9")
    failing(mu) = mu < 0.8 ? a(mu) : throw(DomainError(mu))
    @test_logs place @test_throws DomainError IG.solve(failing, b, band)
    @test_logs place @test_throws "values[1]" IG.solve(mu -> mu < 0.8 ? K : NaN * K, b, band)
    @test_throws ArgumentError IG.set_black_box!(IG.Problem(n))
end
