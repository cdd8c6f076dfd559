"""The build backend that pip calls. It needs only make and Python itself, so installing needs no network."""
import base64
import hashlib
import os
import re
import subprocess
import sysconfig
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
LIBRARY = "libmgvm.so.0"
METADATA = """Metadata-Version: 2.1
Name: mgvm
Version: {version}
Summary: Compiles and runs Modgen and OpenM++ microsimulation models
Requires-Python: >=3.10
Requires-Dist: cffi
Requires-Dist: numpy
Requires-Dist: pandas
"""
WHEEL = "Wheel-Version: 1.0\nGenerator: mgvm\nRoot-Is-Purelib: false\nTag: {tag}\n"


def built_library() -> bytes:
    build = os.environ.get("BUILD", "build")
    subprocess.run(["make", f"-j{os.cpu_count()}", f"BUILD={build}", f"{build}/lib/{LIBRARY}"], cwd=ROOT, check=True)
    return (ROOT / build / "lib" / LIBRARY).read_bytes()


def record_line(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(content)}\n"


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    version = re.findall(r'MGVM_VERSION "(.*)"', (ROOT / "vm/base/version.h").read_text())[0]
    tag = "py3-none-" + re.sub(r"[-.]", "_", sysconfig.get_platform())
    info, name = f"mgvm-{version}.dist-info", f"mgvm-{version}-{tag}.whl"
    files = {f"mgvm/{path.name}": path.read_bytes()
             for path in sorted((ROOT / "tools/python/mgvm").iterdir()) if path.is_file()}
    files[f"mgvm/{LIBRARY}"] = built_library()
    files[f"{info}/METADATA"] = METADATA.format(version=version).encode()
    files[f"{info}/WHEEL"] = WHEEL.format(tag=tag).encode()
    files[f"{info}/RECORD"] = ("".join(record_line(*file) for file in files.items()) + f"{info}/RECORD,,\n").encode()
    with zipfile.ZipFile(Path(wheel_directory, name), "w", zipfile.ZIP_DEFLATED) as wheel:
        for path, content in files.items():
            wheel.writestr(path, content)
    return name
