"""netcachesim"""
