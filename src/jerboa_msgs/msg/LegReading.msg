# One leg's sensors.
float64 angle   # rad, from straight down, positive with the toe ahead
float64 length  # m, hip to toe
float64 duty    # 1, from -1 to 1: what the board applied over the period that ends at this sample
