// OpenM++ includes this file after the model's own declarations.
