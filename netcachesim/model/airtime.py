"""Radios on which each user has its own rate."""

from __future__ import annotations

from netcachesim.errors import InputError, instance_of, number
from netcachesim.model.channel import RadioChannel
from netcachesim.model.network import Network
from netcachesim.units import Quantity, parse_time, positive


class AirTime:
    """A cell shares its time equally among its transfers, and each goes at its own user's Shannon rate.

    That rate follows the user's distance from the station, its shadowing, and Rayleigh fading. It takes the
    place of the rate of each small station's radio toward its users. Users take turns, so none interferes.

    Args:
        hertz: The width of the band, such as 10e6.
        channel: Gives the path loss, the powers and the shadowing. No user is nearer than its `nearest`.
        every: How long a rate holds, and with it the fading.
        fading: Whether there is any.
    """

    def __init__(
        self, hertz: float, channel: RadioChannel | None = None, every: Quantity = 1, fading: bool = True
    ) -> None:
        self.hertz = number("hertz", hertz, least=1)
        self.channel = instance_of("channel", channel or RadioChannel(), RadioChannel, "RadioChannel()")
        self.every = positive(parse_time, every, "every")
        self.fading = instance_of("fading", fading, bool, "False")

    def check(self, network: Network) -> None:
        """Raise an `InputError` unless the distance of every user from its stations is known."""
        for user, reach in enumerate(network.users):
            if reach and user not in network.user_positions:
                raise InputError(
                    f"AirTime needs distances, and user {user} has no position. Add users with "
                    "place_users(positions, radius), or use one of the builders."
                )
