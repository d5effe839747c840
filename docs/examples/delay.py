import numpy as np
import scipy.sparse as sp

import infgmres

# A rod that is cold at its ends. A heater at 0.3 is driven by a late reading of a sensor at 0.5.
n = 1999
h = 1 / (n + 1)
K = sp.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(n, n)) / h**2
points = sp.eye(n, format="csc")
heater, sensor = points[:, [599]] / h, points[:, [999]]

# mu is the angular frequency.
terms = [(sp.eye(n), "1i*mu"), (K, 1), (heater @ sensor.T, "gain*exp(-1i*mu*tau)")]
omega = np.geomspace(0.1, 200, 1500)
define = {"gain": 6, "tau": 1}
x = infgmres.solve(terms, heater, omega, outputs=sensor, define=define, error_tolerance=1e-4)
figure = x.plot(omega, xlabel="ω (rad/s)", ylabel="Temperature per unit of heat", log_mu=True)
figure.savefig("delay.png")
