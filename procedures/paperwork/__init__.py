"""The protocol, the certificate, the upload file for ФГИС «Аршин», the register, and checking a session."""
