"""The Processing provider: algorithms, layers in and out, styles and layouts. It holds no physics."""
