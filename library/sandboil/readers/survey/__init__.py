"""The exchange formats of ground surveys: Japanese borehole XML with its deliveries, and AGS4."""

from sandboil.readers.survey import ags, attachments, exchange

# These go before the table formats, so that a delivery's worksheets are not taken for logs.
FORMATS = (
    exchange.FORMAT,
    attachments.LABORATORY,
    attachments.INDEX,
    ags.FORMAT,
    attachments.ATTACHMENT,
)
