import subprocess
import sys


def test_numpy_and_scipy_are_loaded_only_by_those_who_cluster():
    script = (
        "import sys; from collab import cluster, files\n"
        "files.Settings(top=3); print('numpy' in sys.modules, 'scipy' in sys.modules)\n"
        "cluster.build_ontology; print('numpy' in sys.modules)"
    )
    said = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert said.stdout.split() == ["False", "False", "True"]
