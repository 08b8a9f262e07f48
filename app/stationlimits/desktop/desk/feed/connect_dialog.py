"""Asking where a feed's broker is."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QLineEdit, QWidget

from stationlimits.desktop.widgets.basic import button, choose_file, label, line_edit
from stationlimits.desktop.widgets.boxes import hbox
from stationlimits.desktop.widgets.form_dialog import FormDialog
from stationlimits.feed.address import PASSWORD_VARIABLE, FeedAddress, parse_address
from stationlimits.support.errors import InputError


class ConnectDialog(FormDialog):
    """Gives an `address`, starting from the last one."""

    address: FeedAddress

    def __init__(self, parent: QWidget, last: FeedAddress | None) -> None:
        super().__init__(parent, "Connect to a feed", 600)
        place = str(replace(last, user="", ca_file=None)) if last else ""
        self.place = line_edit("Broker", "mqtt://host:1883, or mqtts://host:8883 for TLS", 500, place)
        self.user = line_edit("User", "if it needs a login", text=last.user if last else "")
        self.password = line_edit("Password", longest=500, text=last.password if last else "")
        self.password.setEchoMode(QLineEdit.EchoMode.Password)
        trusted = str(last.ca_file) if last and last.ca_file else ""
        self.certificates = line_edit("Certificates", "for TLS, if not the system's", 1000, trusted)
        browse = button("Choose…", self._choose_certificates)
        browse.setAutoDefault(False)
        about = "The Desk only listens. Whatever the feed does not report is unknown."
        self.form.addRow(label(about, wrap=True))
        self.form.addRow("&Broker", self.place)
        self.form.addRow("&User", self.user)
        self.form.addRow("&Password", self.password)
        self.form.addRow("Certificates", hbox(self.certificates, browse))
        kept = (
            f"The password is not saved. It is asked for at each launch, unless {PASSWORD_VARIABLE} is set."
        )
        self.form.addRow(label(kept, "muted", wrap=True))
        self.add_buttons("&Connect")
        (self.password if last and last.user and not last.password else self.place).setFocus()

    def _choose_certificates(self) -> None:
        if file := choose_file(
            self, "Certificates to trust", Path.home(), "Certificates (*.pem *.crt);;All (*)"
        ):
            self.certificates.setText(str(file))

    def read(self) -> None:
        place, user, file = (each.text().strip() for each in (self.place, self.user, self.certificates))
        given = parse_address(place if "://" in place else f"mqtt://{place}")
        if file and not given.secure:
            raise InputError("Certificates are used only with mqtts://.")
        if self.password.text() and not (user or given.user):
            raise InputError("Enter the user whose password this is.")
        given = parse_address(str(replace(given, user=user))) if user and not given.user else given
        ca_file = Path(file).absolute() if file else given.ca_file
        self.address = replace(given, password=self.password.text() or given.password, ca_file=ca_file)
