"""The parts of tools/audit-trace. They use none of the product's code, and so share none of its mistakes."""
