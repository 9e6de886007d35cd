"""What turns a method's outcome into a result: names, reasons and notes, at the end or along the way."""
