scripts += {
  'e2e/test_visit': {
    'depends': installed,
    'display': true,
    'needs': ['pdftotext', 'python:pyatspi', 'xdotool'],
    'timeout': 400,
  },
}
