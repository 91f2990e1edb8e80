"""A certificate authority made with the openssl program, by the naming that docs/security.md gives."""
import hashlib
import subprocess

import grpc

NEW_KEY = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes"]


def host_of(role, id):
    return hashlib.sha256(f"urn:railmesh:{role}:{id}".encode()).hexdigest()[:32] + ".railmesh.invalid"


class Authority:
    def __init__(self, folder):
        self.folder = folder
        folder.mkdir()
        (folder / "index").touch()
        (folder / "ca.cnf").write_text("[ca]\ndefault_ca=it\n[it]\ndatabase=index\ndefault_md=sha256\n"
                                       "certificate=ca.pem\nprivate_key=ca.key\n")
        self.openssl("req", "-x509", *NEW_KEY, "-subj", "/CN=railmesh", "-keyout", "ca.key", "-out", "ca.pem")
        self.revoke()

    def openssl(self, *arguments):
        subprocess.run(["openssl", *arguments], cwd=self.folder, check=True, capture_output=True)

    def keys(self, role, id):
        """The `keys` of a configuration."""
        if not (self.folder / f"{id}.pem").exists():
            self.openssl("req", "-x509", *NEW_KEY, "-subj", f"/CN={id}", "-CA", "ca.pem", "-CAkey", "ca.key",
                         "-addext", f"subjectAltName=URI:urn:railmesh:{role}:{id},DNS:{host_of(role, id)}",
                         "-addext", "basicConstraints=CA:FALSE", "-keyout", f"{id}.key", "-out", f"{id}.pem")
        files = {"authority": "ca.pem", "certificate": f"{id}.pem", "key": f"{id}.key", "revoked": "revoked.pem"}
        return {key: self.folder / name for key, name in files.items()}

    def revoke(self, *ids):
        for id in ids:
            self.openssl("ca", "-config", "ca.cnf", "-revoke", f"{id}.pem")
        self.openssl("ca", "-config", "ca.cnf", "-gencrl", "-crldays", "1", "-out", "new.pem")
        (self.folder / "new.pem").replace(self.folder / "revoked.pem")

    def calling(self, box, keys=None):
        """The arguments of a channel to a box of this authority."""
        own = [keys["key"].read_bytes(), keys["certificate"].read_bytes()] if keys else []
        return {"credentials": grpc.ssl_channel_credentials((self.folder / "ca.pem").read_bytes(), *own),
                "options": [("grpc.ssl_target_name_override", host_of("box", box))]}
