# The parameters that a node started with. Latched, so that every recording holds them.
string node              # text: the node's name
string software_version  # text
uint32 format_version    # count: the version of the topics' layout and meaning
string values            # text: a JSON object of parameter names and values
