"""What Python shares with the command: the readers, Touchstone files and adaptive values of mu."""

from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp

import infgmres
from infgmres import _files

SAMPLES = Path(__file__).parents[3] / "tests/cli/samples"
K = np.array([[9, -1, 0, 2], [-1, 8, -3, 0], [0, -3, 7, -1], [2, 0, -1, 6]])
Z = K + 1j * sp.coo_array(([1, 2, 3], ([0, 1, 3], [0, 0, 3]))).toarray()
B = np.array([[1.5], [0], [-2], [4]])
LABELS = ("5.1", "5.2", "12.1", "12.2")


def written(folder: Path, name: str, content: str) -> Path:
    (folder / name).write_text(content)
    return folder / name


@pytest.mark.parametrize(
    ("name", "expected", "labels"),
    [
        ("dmig/Kb_large.pch", K, LABELS),
        ("gzip/K_abaqus.mtx.gz", K, LABELS),
        ("output4_binary/Z_bigmat.op4", Z, None),
        ("table/K_calculix.sti", K, None),
        ("table/b_spreadsheet.csv/force (N)", B, None),
        ("npy/b.npy", B, None),
    ],
)
def test_reads_the_commands_formats(name: str, expected: np.ndarray, labels: object) -> None:
    matrix, found = infgmres.read(SAMPLES / name)
    assert found == labels
    np.testing.assert_array_equal(matrix.toarray(), expected)


def test_files_of_a_model_share_their_rows(tmp_path: Path) -> None:
    k = infgmres.read(
        SAMPLES / "harwell_boeing/Kb_ansys.matrix", dofs=SAMPLES / "dofs/ansys.mapping"
    )
    m = infgmres.read(written(tmp_path, "M.pch", "DMIG,M,0,6,2\nDMIG,M,12,1,,12,1,2.\n"), like=k)
    b = infgmres.read(SAMPLES / "table/b_nodes.csv", like=k)
    assert k.labels == m.labels == b.labels == LABELS
    x = infgmres.solve(
        [(k.matrix, 1), (m.matrix, "-mu")], b.matrix, [1], outputs=k.at("12.y", "5.1")
    )
    exact = np.linalg.solve(K - np.diag([0, 0, 2, 0]), B[:, 0])
    np.testing.assert_allclose(x.outputs(1), exact[[3, 0]])
    with pytest.raises(infgmres.InputError, match="node 7 in direction 1 is no row"):
        k.at("7.1")
    with pytest.raises(infgmres.InputError, match="a node and a direction"):
        k.at("1")


def test_notes_are_warnings(tmp_path: Path) -> None:
    path = written(tmp_path, "K.txt", "1 1 2.0\n2 1 1.0\n2 2 3.0\n")
    with pytest.warns(infgmres.ReadWarning, match="add mirror=False; mirror=True confirms") as seen:
        assert infgmres.read(path).matrix[0, 1] == 1
    assert seen[0].filename == __file__
    assert infgmres.read(path, mirror=False).matrix[0, 1] == 0
    assert infgmres.read(path, vectors=True).matrix.shape == (3, 3)

    written(tmp_path, "job.dof", "8.3\n8.3\n")
    shell = infgmres.read(path.rename(tmp_path / "job.sti"))
    with pytest.warns(infgmres.ReadWarning, match="spread evenly"):
        np.testing.assert_array_equal(shell.at("8.z").toarray(), [[0.5], [0.5]])


def test_errors_name_the_cause(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    with pytest.raises(infgmres.FileError, match="cannot open"):
        infgmres.read(tmp_path / "absent")
    with pytest.raises(infgmres.InputError, match="K:2: 'x' is not a finite number"):
        infgmres.read(written(tmp_path, "K", "1 1 2.5\n2 2 x\n"))
    with pytest.raises(infgmres.InputError, match="cannot be right"):
        infgmres.read(written(tmp_path, "K", "2000000000 2000000000 2.5\n"))
    monkeypatch.setattr(_files, "_path", lambda: str(tmp_path / "absent"))
    _files._library.cache_clear()
    with pytest.raises(ImportError, match="build the target infgmres_files"):
        infgmres.read(SAMPLES / "npy/b.npy")


@pytest.mark.parametrize("log", [False, True])
def test_adaptive_values_find_narrow_peaks(log: bool) -> None:
    poles = np.array([2.3456, 7.0123]) + 1e-5j
    terms = [(sp.diags(poles), 1), (sp.identity(2), "-mu")]
    x = infgmres.solve(terms, np.eye(2), interval=(1, 10), outputs=[[1, 0], [1, 0.5]])
    mus = infgmres.adaptive_mus(x, 1, 10, log=log)
    assert (mus[0], mus[-1]) == (1, 10) and (np.diff(mus) > 0).all() and len(mus) < 2000
    assert (abs(mus[:, None] - poles.real).min(axis=0) < 2e-6).all()
    with pytest.raises(infgmres.InputError, match="same sign"):
        infgmres.adaptive_mus(x, -1, 10, log=True)


def test_touchstone_holds_the_s_parameters(tmp_path: Path) -> None:
    z = np.array([[[30, 5j], [70, 20 - 8j]], [[10, 1], [2, 90j]]])
    s = (z - 25 * np.eye(2)) @ np.linalg.inv(z + 25 * np.eye(2))
    path = tmp_path / "a.s2p"
    for ports, values in ("impedance", z), ("admittance", np.linalg.inv(z)):
        infgmres.write_touchstone(path, [2e6, 1e6], values, ports=ports, reference=25)
        assert "# Hz S RI R 25\n" in path.read_text()
        table = np.loadtxt(path, comments=["!", "#"])
        np.testing.assert_array_equal(table[:, 0], [1e6, 2e6])
        found = (table[:, 1::2] + 1j * table[:, 2::2]).reshape(2, 2, 2)  # S11 S21 S12 S22
        np.testing.assert_allclose(found, s[::-1].swapaxes(1, 2), rtol=1e-12)
    with pytest.raises(infgmres.InputError, match=r"ends in \.s1p"):
        infgmres.write_touchstone(path, [1.0], [50.0], ports="impedance")
    with pytest.raises(infgmres.InputError, match="needs"):
        infgmres.write_touchstone(path, [1.0], z, ports="impedance")
