# SPDX-License-Identifier: GPL-3.0-or-later
"""`Code`, each code, and their encoder and decoder blocks."""
