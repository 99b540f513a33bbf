"""What rides in the locomotive."""
