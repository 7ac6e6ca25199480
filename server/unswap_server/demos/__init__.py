"""The generated videos to try Unswap on."""
