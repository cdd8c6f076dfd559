// OpenM++ includes this file after the model's own declarations. Put C++ of your own here.
