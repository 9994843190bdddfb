"""The equations for f, f_k, g and g_k, in the forms that several claims check them in."""
