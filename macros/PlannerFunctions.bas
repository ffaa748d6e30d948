Attribute VB_Name = "PlannerFunctions"
' The worksheet functions of planner.excel.udfs. They are what xlwings' Import Functions would
' write, with a message for macOS, where xlwings has no worksheet functions.
Option Explicit

Private Const WINDOWS_ONLY As String = "This function needs Excel for Windows."

Function size_line(peak_load, capacity, out_minutes, back_minutes, Optional min_layover, Optional max_layover, Optional min_occupancy, Optional max_occupancy)
    #If Mac Then
        size_line = WINDOWS_ONLY
        Exit Function
    #End If
    If TypeOf Application.Caller Is Range Then On Error GoTo failed
    size_line = XLPy.CallUDF("planner.excel.udfs", "size_line", Array(peak_load, capacity, out_minutes, back_minutes, min_layover, max_layover, min_occupancy, max_occupancy), ThisWorkbook, Application.Caller)
    Exit Function
failed:
    size_line = Err.Description
End Function

Function allocate_runs(periods, budget, Optional capacity)
    #If Mac Then
        allocate_runs = WINDOWS_ONLY
        Exit Function
    #End If
    If TypeOf Application.Caller Is Range Then On Error GoTo failed
    allocate_runs = XLPy.CallUDF("planner.excel.udfs", "allocate_runs", Array(periods, budget, capacity), ThisWorkbook, Application.Caller)
    Exit Function
failed:
    allocate_runs = Err.Description
End Function

Function paired_departures(periods, out_minutes, Optional min_layover)
    #If Mac Then
        paired_departures = WINDOWS_ONLY
        Exit Function
    #End If
    If TypeOf Application.Caller Is Range Then On Error GoTo failed
    paired_departures = XLPy.CallUDF("planner.excel.udfs", "paired_departures", Array(periods, out_minutes, min_layover), ThisWorkbook, Application.Caller)
    Exit Function
failed:
    paired_departures = Err.Description
End Function

Function least_fleet(trips, Optional min_layover, Optional deadheads)
    #If Mac Then
        least_fleet = WINDOWS_ONLY
        Exit Function
    #End If
    If TypeOf Application.Caller Is Range Then On Error GoTo failed
    least_fleet = XLPy.CallUDF("planner.excel.udfs", "least_fleet", Array(trips, min_layover, deadheads), ThisWorkbook, Application.Caller)
    Exit Function
failed:
    least_fleet = Err.Description
End Function

Function excess_wait(departures)
    #If Mac Then
        excess_wait = WINDOWS_ONLY
        Exit Function
    #End If
    If TypeOf Application.Caller Is Range Then On Error GoTo failed
    excess_wait = XLPy.CallUDF("planner.excel.udfs", "excess_wait", Array(departures), ThisWorkbook, Application.Caller)
    Exit Function
failed:
    excess_wait = Err.Description
End Function

Function transfer_score(arrivals, departures, min_wait, ideal_wait, max_wait)
    #If Mac Then
        transfer_score = WINDOWS_ONLY
        Exit Function
    #End If
    If TypeOf Application.Caller Is Range Then On Error GoTo failed
    transfer_score = XLPy.CallUDF("planner.excel.udfs", "transfer_score", Array(arrivals, departures, min_wait, ideal_wait, max_wait), ThisWorkbook, Application.Caller)
    Exit Function
failed:
    transfer_score = Err.Description
End Function
