"""The methods that find a plan, each in a file or folder. "Problem n" and "(n)" are the paper's numbers."""
