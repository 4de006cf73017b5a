"""What every floor shares: errors, parameter declarations, files and limits."""
