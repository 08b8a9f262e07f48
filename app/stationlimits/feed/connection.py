"""One connection to an MQTT broker, through paho. It is slow to import."""

import ssl
import time

from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion, MQTTErrorCode
from paho.mqtt.reasoncodes import ReasonCode

from stationlimits.feed.address import FeedAddress
from stationlimits.support.errors import InputError, reason_for

LOST = "the connection to the broker was lost"
NO_ANSWER = "the broker has stopped answering"
_KEEP_ALIVE_SECONDS = 10
_BAD_LOGIN = ("Not authorized", "Bad user name or password")


class Broken(Exception):
    """A connection has ended or could not be made. The message is a clause for the user."""


def tls_context(address: FeedAddress) -> ssl.SSLContext | None:
    """The broker's certificate and its name are always checked."""
    try:
        return ssl.create_default_context(cafile=address.ca_file) if address.secure else None
    except (OSError, ValueError) as error:
        cause = "it holds none in PEM form" if isinstance(error, ssl.SSLError) else reason_for(error)
        raise InputError(f"Cannot read the file of certificates: {cause}.", address.ca_file) from None


class Connection(Client):
    """MQTT 3.1.1 with a clean session, so that a broker never queues messages for us while we are away."""

    def __init__(self, address: FeedAddress, tls: ssl.SSLContext | None) -> None:
        super().__init__(CallbackAPIVersion.VERSION2, clean_session=True, reconnect_on_failure=False)
        self._address = address
        self._unread = bytearray()
        self._answer: ReasonCode | None = None
        if tls:
            self.tls_set_context(tls)
        if address.user:
            self.username_pw_set(address.user, address.password or None)

    def open(self, seconds: float) -> None:
        def answered(_client: object, _data: object, _flags: object, code: ReasonCode, _more: object) -> None:
            self._answer = code

        self.on_connect, self.connect_timeout = answered, seconds
        try:
            self.connect(self._address.host, self._address.port, _KEEP_ALIVE_SECONDS)
        except ssl.SSLCertVerificationError as error:
            raise Broken(
                f"the broker's certificate is not trusted: {error.verify_message.rstrip('.')}"
            ) from None
        except ssl.SSLError:
            raise Broken("the broker did not agree to an encrypted connection") from None
        except (OSError, ValueError) as error:
            raise Broken(f"the broker cannot be reached: {reason_for(error)}") from None
        give_up = time.monotonic() + seconds
        try:
            while self._answer is None:
                if time.monotonic() > give_up:
                    raise Broken(NO_ANSWER)
                self.work(seconds / 30)
        except Broken as error:
            if self._answer is None and str(error) == LOST:
                raise Broken("the broker closed the connection, and may need mqtts://") from None
            if self._answer is None or not self._answer.is_failure:
                raise
        if self._answer.is_failure:
            refused = "login" if str(self._answer) in _BAD_LOGIN else f"connection ({self._answer})"
            raise Broken(f"the broker refused the {refused}")

    def work(self, seconds: float) -> None:
        """Send what is waiting, and hand on what has arrived. Waits up to this long for something to."""
        code = self.loop(seconds)
        while self._unread and code == MQTTErrorCode.MQTT_ERR_SUCCESS:
            code = self.loop_read()
        if code != MQTTErrorCode.MQTT_ERR_SUCCESS or self.socket() is None:
            raise Broken(LOST)

    def close(self) -> None:
        self.disconnect()
        if socket := self.socket():
            socket.close()

    def _sock_recv(self, bufsize: int) -> bytes:
        # paho reads the socket three times for each message, and after each read this thread must wait for
        # Python's lock. Beside a busy window, that would allow only about 50 messages a second.
        if not self._unread:
            self._unread += super()._sock_recv(max(bufsize, 65536))
        data = bytes(self._unread[:bufsize])
        del self._unread[:bufsize]
        return data
