# Solves (K + i mu/10 I - mu^2 I) x = b, with K = tridiag(-1, 4, -1), for 50 values of mu.
import InfGMRES
using LinearAlgebra, SparseArrays

n = 1000
K = spdiagm(-1 => fill(-1.0, n - 1), 0 => fill(4.0, n), 1 => fill(-1.0, n - 1))
b = ones(n)
mus = range(0.02, 1; length = 50)

x = InfGMRES.solve([K => "1", I => "0.1*i*mu - mu^2"], b, mus; error_tolerance = 1e-6)
X = x(mus)  # n x 50
println("largest error: ", maximum(InfGMRES.errors(x, mus).x))

mu = 0.777  # between two targets
direct = (K + (0.1im * mu - mu^2) * I) \ complex(b)
isapprox(x(mu), direct; rtol = 1e-5) || error("x is wrong")
