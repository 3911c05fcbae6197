"""What every route goes through: its guard, its form, and its errors."""
