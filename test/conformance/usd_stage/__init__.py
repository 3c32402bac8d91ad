"""What a USD stage means, according to OpenUSD and the UsdPhysics specification. Knows no source format."""
